#include "extract/vips_open.h"

#include "base/error.h"
#include "base/memory.h"
#include "extract/decode.h"
#include "extract/heif_tone_map.h"
#include "extract/vips_failure.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* ImageMagick holds the whole image at 8 bytes a pixel, and decodes it before it tells the size. */
static const double MOST_MAGICK_PIXELS = 128e6;

static double read_number(const uint8_t *bytes, int size, bool is_big_endian) {
    uint32_t number = 0;
    for (int i = 0; i < size; i++) {
        number = number << 8 | bytes[is_big_endian ? i : size - 1 - i];
    }
    return fabs((double)(int32_t)number);
}

/* ImageMagick picks its decoder by the content, and knows some formats by a mark far into the file. */
static bool has_foreign_mark(const ImageFile *file) {
    static const struct {
        size_t offset;
        const char *mark;
    } marks[] = {{128, "DICM"}, {2048, "PCD_"}, {523, "\x11\x02\xff\x0c"}};
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++) {
        if (file->size >= marks[i].offset + 4 &&
            memcmp(file->bytes + marks[i].offset, marks[i].mark, 4) == 0) {
            return true;
        }
    }
    return false;
}

static GyreStatus check_for_magick(const ImageFile *file, GyreError *error) {
    const uint8_t *head = file->bytes;
    if (file->size < 26 || has_foreign_mark(file)) {
        return FAIL(error, GYRE_ERROR_FORMAT, "damaged %s; restore it from a backup, or save it again",
                    file->format->name);
    }
    bool is_bmp = head[0] == 'B';
    int size = is_bmp && head[14] == 12 ? 2 : 4;
    double width = read_number(head + 18, size, !is_bmp);
    double height = read_number(head + (is_bmp ? 18 + size : 14), size, !is_bmp);
    if (width * height > MOST_MAGICK_PIXELS) {
        return FAIL(error, GYRE_ERROR_LIMIT,
                    "%.0f x %.0f pixels is over the limit of %.0f megapixels for %s; save it as TIFF", width,
                    height, MOST_MAGICK_PIXELS / 1e6, file->format->name);
    }
    return decode_check_size(width, height, file->size, error);
}

static int free_bytes(void *bytes, void *area) {
    (void)area;
    free(bytes);
    return 0;
}

/* The file's own bytes, or a copy that the loader can read. NULL when out of memory. */
static VipsBlob *blob_of(const VipsLibrary *vips, const ImageFile *file) {
    if (!heif_file_has_tone_map(file)) {
        return vips->vips_blob_new(NULL, file->bytes, file->size);
    }
    uint8_t *copy = array_copy(file->bytes, file->size, 1);
    if (copy == NULL) {
        return NULL;
    }
    heif_unlink_tone_map(copy, file->size);
    return vips->vips_blob_new(free_bytes, copy, file->size);
}

/* A few loaders read only from a named file, so bytes get a name in memory. Returns the descriptor, or -1. */
static int name_in_memory(const ImageFile *file, char name[32]) {
    int descriptor = memfd_create("gyre", MFD_CLOEXEC);
    if (descriptor >= 0 && write(descriptor, file->bytes, file->size) != (ssize_t)file->size) {
        close(descriptor);
        return -1;
    }
    snprintf(name, 32, "/proc/self/fd/%d", descriptor);
    return descriptor;
}

static void close_descriptor(VipsImage *image, void *descriptor) {
    (void)image;
    close(GPOINTER_TO_INT(descriptor));
}

/* The loader is named, so that libvips cannot pick another than the one that the file's signature allows. */
static VipsImage *call_loader(const VipsLibrary *vips, const ImageFile *file, VipsAccess access) {
    const char *loader = file->format->vips_loader;
    VipsSource *source = NULL;
    VipsBlob *blob = blob_of(vips, file);
    const void *input = file->path;
    char name[32];
    int descriptor = -1;
    if (strstr(loader, "_source") != NULL) {
        input = source = blob != NULL ? vips->vips_source_new_from_blob(blob) : NULL;
    } else if (strstr(loader, "_buffer") != NULL) {
        input = blob;
    } else if (input == NULL) {
        descriptor = name_in_memory(file, name);
        input = descriptor >= 0 ? name : NULL;
    }

    VipsImage *image = NULL;
    if (input != NULL && vips->vips_call(loader, input, &image, "access", access, "fail_on",
                                         VIPS_FAIL_ON_TRUNCATED, NULL) != 0) {
        image = NULL;
    }
    if (descriptor >= 0 && image != NULL) {
        /* NOLINTNEXTLINE(performance-no-int-to-ptr): that is how GLib passes a number. */
        vips->g_signal_connect_data(image, "postclose", G_CALLBACK(close_descriptor),
                                    GINT_TO_POINTER(descriptor), NULL, 0);
    } else if (descriptor >= 0) {
        close(descriptor);
    }
    if (source != NULL) {
        vips->g_object_unref(source);
    }
    if (blob != NULL) {
        vips->vips_area_unref((VipsArea *)blob);
    }
    return image;
}

GyreStatus vips_open(const ImageFile *file, bool any_order, const VipsLibrary **vips, VipsImage **image,
                     GyreError *error) {
    *image = NULL;
    if (file->format->vips_loader == NULL) {
        return FAIL(error, GYRE_ERROR_FORMAT, "it is a camera's RAW file; export it as JPEG or TIFF first");
    }
    GyreStatus status =
        strstr(file->format->vips_loader, "magick") != NULL ? check_for_magick(file, error) : GYRE_OK;
    if (status == GYRE_OK) {
        status = vips_library_load(vips, error);
    }
    if (status != GYRE_OK) {
        return status;
    }

    VipsImage *opened = call_loader(*vips, file, any_order ? VIPS_ACCESS_RANDOM : VIPS_ACCESS_SEQUENTIAL);
    if (opened == NULL) {
        return vips_explain(*vips, file, error);
    }
    status = decode_check_size(opened->Xsize, opened->Ysize, file->size, error);
    if (status != GYRE_OK) {
        (*vips)->g_object_unref(opened);
        return status;
    }
    *image = opened;
    return GYRE_OK;
}
