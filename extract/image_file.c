#include "extract/image_file.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/path.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { HEAD_SIZE = 32 };

typedef struct {
    ImageFormat format;
    size_t length;
    const char *pattern; /* '?' stands for any byte */
} Signature;

#define PATTERN(text) sizeof(text) - 1, text

/* Raster formats only: a document or a drawing never reaches a decoder, whatever its name. */
static const Signature signatures[] = {
    {{"JPEG", "jpegload_source"}, PATTERN("\xff\xd8\xff")},
    {{"PNG", "pngload_source"}, PATTERN("\x89PNG\r\n\x1a\n")},
    {{"WebP", "webpload_source"}, PATTERN("RIFF????WEBP")},
    {{"GIF", "gifload_source"}, PATTERN("GIF8?a")},
    {{"RAW", NULL}, PATTERN("????ftypcrx ")},
    {{"RAW", NULL}, PATTERN("FUJIFILMCCD-RAW")},
    {{"RAW", NULL}, PATTERN("II????HEAPCCDR")},
    {{"RAW", NULL}, PATTERN("IIRO\x08\0")},
    {{"RAW", NULL}, PATTERN("IIU\0\x18\0")},
    {{"TIFF", "tiffload_source"}, PATTERN("II*\0")},
    {{"TIFF", "tiffload_source"}, PATTERN("MM\0*")},
    {{"TIFF", "tiffload_source"}, PATTERN("II+\0")},
    {{"TIFF", "tiffload_source"}, PATTERN("MM\0+")},
    {{"HEIC", "heifload_source"}, PATTERN("????ftyphei")},
    {{"HEIC", "heifload_source"}, PATTERN("????ftyphev")},
    {{"HEIC", "heifload_source"}, PATTERN("????ftypmif1")},
    {{"HEIC", "heifload_source"}, PATTERN("????ftypmsf1")},
    {{"AVIF", "heifload_source"}, PATTERN("????ftypavi")},
    {{"JPEG XL", "jxlload_source"}, PATTERN("\xff\x0a")},
    {{"JPEG XL", "jxlload_source"}, PATTERN("\0\0\0\x0cJXL ")},
    {{"JPEG 2000", "jp2kload_source"}, PATTERN("\0\0\0\x0cjP  ")},
    {{"JPEG 2000", "jp2kload_source"}, PATTERN("\xff\x4f\xff\x51")},
    {{"Radiance", "radload_source"}, PATTERN("#?RADIANCE")},
    {{"libvips", "vipsload"}, PATTERN("\xb6\xa6\xf2\x08")},
    {{"OpenEXR", "openexrload"}, PATTERN("\x76\x2f\x31\x01")},
    {{"FITS", "fitsload"}, PATTERN("SIMPLE  =")},
    {{"BMP", "magickload_buffer"}, PATTERN("BM?????????????\0\0\0")},
    {{"Photoshop", "magickload_buffer"}, PATTERN("8BPS\0")},
};

static bool begins_with(const uint8_t *head, size_t size, const Signature *signature) {
    bool same = size >= signature->length;
    for (size_t i = 0; same && i < signature->length; i++) {
        same = signature->pattern[i] == '?' || (uint8_t)signature->pattern[i] == head[i];
    }
    return same;
}

static bool is_one_of(uint8_t byte, const char *set) {
    return byte != 0 && strchr(set, byte) != NULL;
}

const ImageFormat *image_format_of_content(const uint8_t *head, size_t size) {
    static const ImageFormat pnm = {"PNM", "ppmload_source"};
    if (size > 3 && head[0] == 'P' && is_one_of(head[1], "123456Ff") && is_one_of(head[2], " \t\r\n") &&
        is_one_of(head[3], "0123456789# \t\r\n")) {
        return &pnm;
    }
    for (size_t i = 0; i < COUNT_OF(signatures); i++) {
        if (begins_with(head, size, &signatures[i])) {
            return &signatures[i].format;
        }
    }
    return NULL;
}

/* Many kinds of RAW file have no mark of their own, or that of TIFF. */
static const ImageFormat *recognise(const ImageFile *file) {
    static const ImageFormat raw = {"RAW", NULL};
    const ImageFormat *format = image_format_of_content(file->bytes, file->size);
    bool may_be_raw = format == NULL || strcmp(format->name, "TIFF") == 0;
    return may_be_raw && file->path != NULL && image_file_has_raw_name(file->path) ? &raw : format;
}

static GyreStatus fail_with_errno(GyreError *error) {
    return FAIL(error, GYRE_ERROR_IO, "%s; check the path and its permissions", strerror(errno));
}

/* Reads on to the end of the file, or until it holds `limit` bytes. */
static GyreStatus read_up_to(int descriptor, size_t limit, ImageFile *file, GyreError *error) {
    uint8_t *bytes = realloc(file->bytes, limit);
    if (bytes == NULL) {
        return FAIL_MEMORY(error);
    }
    file->bytes = bytes;

    while (file->size < limit) {
        ssize_t got = read(descriptor, bytes + file->size, limit - file->size);
        if (got == 0) {
            break;
        }
        if (got < 0 && errno != EINTR) {
            return fail_with_errno(error);
        }
        file->size += got > 0 ? (size_t)got : 0;
    }
    return GYRE_OK;
}

/* Sets the format. */
static GyreStatus check_head(ImageFile *file, uint64_t whole_size, GyreError *error) {
    if (file->size == 0) {
        return FAIL(error, GYRE_ERROR_FORMAT, "the file is empty; copy it again from its source");
    }
    file->format = recognise(file);
    if (file->format == NULL) {
        return FAIL(error, GYRE_ERROR_FORMAT,
                    "not an image in a format that Gyre reads; convert it to JPEG or PNG");
    }
    return whole_size > MAX_FILE_SIZE
               ? FAIL(error, GYRE_ERROR_LIMIT, "the file is over the limit of 1 GiB; use a smaller copy")
               : GYRE_OK;
}

static GyreStatus read_image(int descriptor, ImageFile *file, GyreError *error) {
    struct stat facts;
    if (fstat(descriptor, &facts) != 0) {
        return fail_with_errno(error);
    }
    if (!S_ISREG(facts.st_mode)) {
        return FAIL(error, GYRE_ERROR_IO, "it is %s; name an image file",
                    S_ISDIR(facts.st_mode) ? "a folder" : "a pipe or a device");
    }

    GyreStatus status = read_up_to(descriptor, HEAD_SIZE, file, error);
    status = status == GYRE_OK ? check_head(file, (uint64_t)facts.st_size, error) : status;
    return status == GYRE_OK && facts.st_size > HEAD_SIZE
               ? read_up_to(descriptor, (size_t)facts.st_size, file, error)
               : status;
}

GyreStatus image_file_borrow(const void *bytes, size_t size, ImageFile *file, GyreError *error) {
    ImageFile borrowed = {.bytes = (uint8_t *)bytes, .size = size, .is_borrowed = true};
    GyreStatus status = check_head(&borrowed, size, error);
    *file = status == GYRE_OK ? borrowed : (ImageFile){0};
    return status;
}

GyreStatus image_file_read(const char *path, ImageFile *file, GyreError *error) {
    *file = (ImageFile){.path = path};
    /* Without O_NONBLOCK, opening a FIFO waits for a writer. */
    int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);
    if (descriptor < 0) {
        return fail_with_errno(error);
    }

    GyreStatus status = read_image(descriptor, file, error);
    close(descriptor);
    if (status != GYRE_OK) {
        image_file_free(file);
    }
    return status;
}

GyreStatus image_file_read_known(const char *path, const ContentHash *hash, ImageFile *file,
                                 GyreError *error) {
    GyreStatus status = image_file_read(path, file, error);
    if (status != GYRE_OK) {
        return status;
    }
    ContentHash found = content_hash(file->bytes, file->size);
    if (!content_hashes_are_equal(&found, hash)) {
        image_file_free(file);
        return FAIL(error, GYRE_ERROR_IO, "it has changed since it was indexed; index it again");
    }
    return GYRE_OK;
}

void image_file_free(ImageFile *file) {
    if (!file->is_borrowed) {
        free(file->bytes);
    }
    *file = (ImageFile){0};
}

bool image_file_has_image_name(const char *path) {
    return image_file_has_raw_name(path) ||
           path_has_extension(path,
                              "apng avif bmp exr gif hdr heic heif ico jfif jp2 jpe jpeg jpg jxl pbm pgm png "
                              "pnm ppm psd qoi tga tif tiff webp");
}

bool image_file_has_raw_name(const char *path) {
    return path_has_extension(path,
                              "3fr arw cr2 cr3 crw dcr dng erf iiq kdc mef mos mrw nef nrw orf pef raf raw "
                              "rw2 rwl sr2 srf srw x3f");
}

bool file_has_video_name(const char *path) {
    return path_has_extension(
        path, "3g2 3gp avi braw crm flv insv lrv m2t m2ts m4v mkv mod mov mp4 mpeg mpg mts mxf r3d webm wmv");
}

bool file_is_video(const char *path) {
    if (!path_has_extension(path, "mod mts")) {
        return file_has_video_name(path);
    }
    /* Source code has those two as well. A camcorder's MPEG streams have a NUL among their first bytes. */
    uint8_t head[HEAD_SIZE];
    int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);
    ssize_t size = descriptor >= 0 ? read(descriptor, head, sizeof head) : 0;
    if (descriptor >= 0) {
        close(descriptor);
    }
    return size > 0 && memchr(head, 0, (size_t)size) != NULL;
}
