#include "extract/raster.h"

#include "base/error.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

/* A TIFF in the machine's byte order, with its pixels in one strip after the header. */
typedef struct {
    uint16_t tag, type;
    uint32_t count;
    union {
        uint16_t small;
        uint32_t large;
    } value;
} Field;

enum { WIDTH, HEIGHT, BITS, CODING, COLOURS, START, BANDS, STRIP_ROWS, STRIP_BYTES, ALPHA, FIELDS };
enum { SHORT = 3, LONG = 4 };

typedef struct {
    char byte_order[2];
    uint16_t magic;
    uint32_t directory;
    uint16_t padding, field_count;
    Field fields[FIELDS];
    uint32_t next_directory;
} Header;

static const ImageFormat RASTER = {"TIFF", "tiffload_source"};

static int bands_of(GyreChannels channels) {
    return channels == GYRE_GREY ? 1 : channels == GYRE_RGB || channels == GYRE_BGR ? 3 : 4;
}

static void write_header(const GyreSource *source, int sample_size, size_t size, Header *header) {
    enum { UNPACKED = 1, GREY = 1, RGB = 2, PLAIN_ALPHA = 2 };
    const uint16_t one = 1;
    char order = *(const char *)&one == 1 ? 'I' : 'M';
    int bands = bands_of(source->channels);
    memset(header, 0, sizeof *header);
    header->byte_order[0] = header->byte_order[1] = order;
    header->magic = 42;
    header->directory = offsetof(Header, field_count);
    header->field_count = bands == 4 ? FIELDS : ALPHA;
    const uint32_t fields[FIELDS][3] = {
        {256, LONG, source->width}, {257, LONG, source->height},          {258, SHORT, 8 * sample_size},
        {259, SHORT, UNPACKED},     {262, SHORT, bands > 1 ? RGB : GREY}, {273, LONG, sizeof *header},
        {277, SHORT, bands},        {278, LONG, source->height},          {279, LONG, size},
        {338, SHORT, PLAIN_ALPHA}};
    for (int i = 0; i < header->field_count; i++) {
        Field *field = &header->fields[i];
        field->tag = (uint16_t)fields[i][0];
        field->type = (uint16_t)fields[i][1];
        field->count = 1;
        if (field->type == SHORT) {
            field->value.small = (uint16_t)fields[i][2];
        } else {
            field->value.large = fields[i][2];
        }
    }
}

static void swap_red_and_blue(uint8_t *row, size_t size, int bands, int sample_size) {
    for (uint8_t *pixel = row; pixel < row + size; pixel += bands * sample_size) {
        for (int i = 0; i < sample_size; i++) {
            uint8_t blue = pixel[i];
            pixel[i] = pixel[2 * sample_size + i];
            pixel[2 * sample_size + i] = blue;
        }
    }
}

static GyreStatus check_layout(const GyreSource *source, GyreError *error) {
    if (source->width < 1 || source->height < 1) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "an image cannot be %d x %d pixels; give at least 1 x 1",
                    source->width, source->height);
    }
    if (source->channels < GYRE_GREY || source->channels > GYRE_BGRA) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "its channels cannot be %d; use a GyreChannels",
                    (int)source->channels);
    }
    if (source->bit_depth != 0 && source->bit_depth != 8 && source->bit_depth != 16) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "a sample cannot have %d bits; use 8 or 16",
                    source->bit_depth);
    }
    double row_size = (double)source->width * bands_of(source->channels) * (source->bit_depth == 16 ? 2 : 1);
    if (source->stride != 0 && fabs((double)source->stride) < row_size) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "a stride of %td bytes is less than a row's %.0f; count it in bytes, or leave it 0",
                    source->stride, row_size);
    }
    return row_size * source->height > MAX_FILE_SIZE
               ? FAIL(error, GYRE_ERROR_LIMIT, "the pixels are over the limit of 1 GiB; use a smaller copy")
               : decode_check_size(source->width, source->height, MAX_FILE_SIZE, error);
}

GyreStatus raster_wrap(const GyreSource *source, ImageFile *file, GyreError *error) {
    GyreStatus status = check_layout(source, error);
    if (status != GYRE_OK) {
        return status;
    }
    int bands = bands_of(source->channels);
    int sample_size = source->bit_depth == 16 ? 2 : 1;
    size_t row_size = (size_t)source->width * bands * sample_size;
    size_t size = row_size * source->height;
    uint8_t *bytes = array_new(sizeof(Header) + size, 1);
    if (bytes == NULL) {
        return FAIL_MEMORY(error);
    }
    write_header(source, sample_size, size, (Header *)bytes);
    for (int y = 0; y < source->height; y++) {
        uint8_t *row = bytes + sizeof(Header) + y * row_size;
        memcpy(row,
               (const uint8_t *)source->pixels +
                   y * (source->stride != 0 ? source->stride : (ptrdiff_t)row_size),
               row_size);
        if (source->channels == GYRE_BGR || source->channels == GYRE_BGRA) {
            swap_red_and_blue(row, row_size, bands, sample_size);
        }
    }
    *file = (ImageFile){.format = &RASTER, .bytes = bytes, .size = sizeof(Header) + size};
    return GYRE_OK;
}

bool raster_is_plain(const ImageFile *file) {
    const Header *header = file->format == &RASTER ? (const Header *)file->bytes : NULL;
    return header != NULL && header->fields[BITS].value.small == 8 && header->field_count == ALPHA;
}

GyreStatus raster_decode(const ImageFile *file, int max_pixels, Decoded *decoded, GyreError *error) {
    const Field *fields = ((const Header *)file->bytes)->fields;
    int width = (int)fields[WIDTH].value.large;
    int height = (int)fields[HEIGHT].value.large;
    int bands = fields[BANDS].value.small;
    *decoded = (Decoded){.decoding = {.origin.orientation = 1,
                                      .pixel_count = (double)width * height,
                                      .bit_depth = 8,
                                      .bands = bands,
                                      .frames = 1}};
    Picture whole = {width, height, width, height, file->bytes + sizeof(Header)};
    size_fit_pixels(&width, &height, max_pixels);
    bool shrinks = width != whole.width || height != whole.height;
    if (bands == 3 && shrinks) {
        return picture_resample(&whole, whole.width, whole.height, width, height, &decoded->picture, error);
    }
    Picture copy;
    GyreStatus status = picture_new(whole.width, whole.height, &copy, error);
    size_t count = (size_t)whole.width * whole.height;
    if (status == GYRE_OK && bands == 3) {
        memcpy(copy.rgb, whole.rgb, 3 * count);
    }
    for (size_t i = 0; status == GYRE_OK && bands == 1 && i < count; i++) {
        memset(copy.rgb + 3 * i, whole.rgb[i], 3);
    }
    if (status != GYRE_OK || !shrinks) {
        decoded->picture = copy;
        return status;
    }
    status = picture_resample(&copy, copy.width, copy.height, width, height, &decoded->picture, error);
    picture_free(&copy);
    return status;
}
