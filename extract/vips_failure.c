#include "extract/vips_failure.h"

#include "base/error.h"
#include "base/memory.h"
#include "extract/heif_tone_map.h"

#include <string.h>

/* libvips and its decoders have no error codes, only words. The first entry that fits counts. */
static const struct {
    const char *formats; /* NULL for any */
    const char *words[6];
    GyreStatus status;
    const char *problem, *remedy;
} CAUSES[] = {
    {"HEIC AVIF",
     {"maximum image size"},
     GYRE_ERROR_LIMIT,
     "is larger than libvips lets libheif decode, 16,384 pixels a side",
     "use a smaller copy, or save it as JPEG or TIFF"},
    {"HEIC AVIF",
     {"security limit"},
     GYRE_ERROR_LIMIT,
     "is past one of libheif's limits",
     "save it as JPEG or TIFF"},
    {NULL,
     {"out of memory", "memory allocation", "allocate memory", "insufficient memory", "not enough memory",
      "no space for"},
     GYRE_ERROR_MEMORY,
     "needs more memory than is free",
     "close other programs, or use fewer threads"},
    {"HEIC AVIF",
     {"unsupported color conversion"},
     GYRE_ERROR_LIMIT,
     "has colours that libheif could not convert, which also happens when memory is short",
     "close other programs, or save it as JPEG or TIFF"},
    {"TIFF",
     {"tile size out of range"},
     GYRE_ERROR_LIMIT,
     "has larger tiles than libvips reads",
     "save it with smaller tiles"},
    {"HEIC",
     {"unsupported codec", "no decoding plugin", "has not been built in"},
     GYRE_ERROR_FORMAT,
     "needs an HEVC decoder, which this libheif lacks",
     "install the package libheif-plugin-libde265"},
    {"AVIF",
     {"unsupported codec", "no decoding plugin", "has not been built in"},
     GYRE_ERROR_FORMAT,
     "needs an AV1 decoder, which this libheif lacks",
     "install the package libheif-plugin-dav1d"},
    {NULL,
     {"VipsOperation: class"},
     GYRE_ERROR_FORMAT,
     "needs a loader that this libvips lacks",
     "install a libvips that reads the format, such as Debian's libvips42"},
    {"TIFF",
     {"not a whole number of bytes", "bits per sample", "unsupported tiff image type"},
     GYRE_ERROR_FORMAT,
     "has a bit depth that libvips cannot read, such as 10, 12 or 14",
     "save it with 16 bits, as ImageMagick's `convert IN.tif -depth 16 OUT.tif` does"},
    {"TIFF",
     {"support is not configured", "decoding is not implemented"},
     GYRE_ERROR_FORMAT,
     "has a compression that this libtiff lacks",
     "save it again with Deflate or LZW"},
};

static bool mentions_any(const char *text, const char *const *words, size_t count) {
    for (size_t i = 0; i < count && words[i] != NULL; i++) {
        if (strcasestr(text, words[i]) != NULL) {
            return true;
        }
    }
    return false;
}

GyreStatus vips_explain(const VipsLibrary *vips, const ImageFile *file, GyreError *error) {
    const char *format = file->format->name;
    GyreError cause;
    vips_library_take_error(vips, &cause);
    for (size_t i = 0; i < COUNT_OF(CAUSES); i++) {
        if ((CAUSES[i].formats == NULL || strstr(CAUSES[i].formats, format) != NULL) &&
            mentions_any(cause.message, CAUSES[i].words, COUNT_OF(CAUSES[i].words))) {
            return FAIL(error, CAUSES[i].status, "this %s file %s (%s); %s", format, CAUSES[i].problem,
                        cause.message, CAUSES[i].remedy);
        }
    }
    if (heif_file_has_tone_map(file)) {
        return FAIL(
            error, GYRE_ERROR_FORMAT,
            "a HEIC with the HDR data of iOS 18, which this libheif cannot read (%s); install libheif "
            "1.18 or newer, on Debian 12 with `apt install -t bookworm-backports libheif1`",
            cause.message);
    }
    return FAIL(error, GYRE_ERROR_FORMAT,
                "damaged or unusual %s (%s); restore it from a backup, or save it again", format,
                cause.message);
}
