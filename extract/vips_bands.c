#include "extract/vips_bands.h"

#include "extract/facts/tiff_directory.h"

#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { EXTRA_SAMPLES = 338, GDAL_NO_DATA = 42113 };

/* The marks that maps use most, also without saying so. */
static const double USUAL_NO_DATA = -9999;
static const double USUAL_SHORT_NO_DATA = -32768;

static bool is_grey_or_rgb(const VipsImage *image) {
    VipsInterpretation kind = image->Type;
    return image->Coding == VIPS_CODING_NONE && kind != VIPS_INTERPRETATION_CMYK &&
           kind != VIPS_INTERPRETATION_LAB && kind != VIPS_INTERPRETATION_LABS &&
           kind != VIPS_INTERPRETATION_XYZ && kind != VIPS_INTERPRETATION_LCH &&
           kind != VIPS_INTERPRETATION_CMC && kind != VIPS_INTERPRETATION_YXY &&
           kind != VIPS_INTERPRETATION_HSV;
}

static double find_no_data(const TiffDirectory *tags, VipsBandFormat format) {
    Span stated = span_text(tiff_find(tags, GDAL_NO_DATA).value);
    locale_t plain = stated.size > 0 ? newlocale(LC_ALL_MASK, "C", (locale_t)0) : (locale_t)0;
    if (plain != (locale_t)0) {
        char text[64];
        snprintf(text, sizeof text, "%.*s", (int)stated.size, (const char *)stated.bytes);
        double mark = format == VIPS_FORMAT_FLOAT ? strtof_l(text, NULL, plain) : strtod_l(text, NULL, plain);
        freelocale(plain);
        return mark;
    }
    return format == VIPS_FORMAT_SHORT                                ? USUAL_SHORT_NO_DATA
           : format == VIPS_FORMAT_INT || format >= VIPS_FORMAT_FLOAT ? USUAL_NO_DATA
                                                                      : NAN;
}

bool vips_arrange_bands(const VipsLibrary *vips, const ImageFile *file, VipsImage **image, Bands *bands) {
    bool is_converted = !is_grey_or_rgb(*image);
    if (is_converted && !VIPS_APPLY(vips, "colourspace", image, VIPS_INTERPRETATION_sRGB, NULL)) {
        return false;
    }
    /* A TIFF says whether its next band is alpha, or data such as near infrared. */
    TiffDirectory tags = tiff_first_directory((Span){file->bytes, file->size});
    TiffEntry extras = tiff_find(&tags, EXTRA_SAMPLES);
    bool is_data = extras.count > 0 && tiff_whole(&extras, 0) == 0;

    VipsBandFormat format = (*image)->BandFmt;
    int colours = (*image)->Bands >= 3 ? 3 : 1;
    int kept = colours + ((*image)->Bands > colours && !is_data);
    *bands = (Bands){.colours = colours,
                     .has_alpha = kept > colours,
                     .has_others = is_converted || kept < (*image)->Bands,
                     .format = format,
                     .opaque = format == VIPS_FORMAT_UCHAR    ? 255
                               : format == VIPS_FORMAT_USHORT ? 65535
                                                              : 1,
                     .no_data = find_no_data(&tags, format)};
    return kept == (*image)->Bands || VIPS_APPLY(vips, "extract_band", image, 0, "n", kept, NULL);
}
