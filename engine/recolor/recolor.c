/* gyre_recolor. Spreading a sky's narrow range of hues over a wide one would spread its noise and its JPEG
 * blocks too. So a pixel takes the shift of the mean of the like-coloured places around it, and keeps its own
 * detail (after Rabin, Delon and Gousseau's regularisation of transport maps). */
#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/outcome.h"
#include "base/path.h"
#include "engine/engine.h"
#include "engine/options.h"
#include "engine/recolor/hue_map.h"
#include "extract/encode.h"

#include <math.h>
#include <stdlib.h>

enum { GUIDE_CELLS = 120, REACH = 3 };

/* In levels of 255: places further off in colour than this have no say. */
static const float LIKE_COLOUR = 28;

/* The say of a pixel's own hue: it decides only for details that are like nothing around them. */
static const float OWN_WEIGHT = 0.02F;

typedef struct {
    float rgb[3];
} Cell;

/* The image at a coarse size, in levels of 255. */
typedef struct {
    int width, height, cell_size;
    Cell *cells;
} Guide;

static void read_colour(const Canvas *canvas, size_t pixel, float rgb[3]) {
    for (int band = 0; band < 3; band++) {
        rgb[band] = (float)canvas_get(canvas, pixel, band) * (255.0F / (float)canvas->white);
    }
}

static Cell average_cell(const Canvas *canvas, int left, int top, int size) {
    double sums[4] = {0};
    for (int y = top; y < min_int(top + size, canvas->height); y++) {
        for (int x = left; x < min_int(left + size, canvas->width); x++) {
            float rgb[3];
            read_colour(canvas, (size_t)y * canvas->width + x, rgb);
            for (int band = 0; band < 4; band++) {
                sums[band] += band < 3 ? rgb[band] : 1;
            }
        }
    }
    return (Cell){{(float)(sums[0] / sums[3]), (float)(sums[1] / sums[3]), (float)(sums[2] / sums[3])}};
}

static bool guide_make(const Canvas *canvas, Guide *guide) {
    int size = max_int(canvas->width, canvas->height) / GUIDE_CELLS + 1;
    *guide = (Guide){(canvas->width + size - 1) / size, (canvas->height + size - 1) / size, size, NULL};
    guide->cells = array_new((size_t)guide->width * guide->height, sizeof(Cell));
    for (int i = 0; guide->cells != NULL && i < guide->width * guide->height; i++) {
        guide->cells[i] = average_cell(canvas, i % guide->width * size, i / guide->width * size, size);
    }
    return guide->cells != NULL;
}

static float local_hue(const Guide *guide, int x, int y, const float rgb[3]) {
    float across = ((float)x + 0.5F) / (float)guide->cell_size - 0.5F;
    float down = ((float)y + 0.5F) / (float)guide->cell_size - 0.5F;
    float sums[] = {OWN_WEIGHT * rgb[0], OWN_WEIGHT * rgb[1], OWN_WEIGHT * rgb[2]};
    for (int row = max_int((int)down - REACH + 1, 0); row <= min_int((int)down + REACH, guide->height - 1);
         row++) {
        for (int column = max_int((int)across - REACH + 1, 0);
             column <= min_int((int)across + REACH, guide->width - 1); column++) {
            const Cell *cell = &guide->cells[row * guide->width + column];
            float gap = 0;
            for (int band = 0; band < 3; band++) {
                gap += (cell->rgb[band] - rgb[band]) * (cell->rgb[band] - rgb[band]);
            }
            float likeness = max_float(1 - gap / (LIKE_COLOUR * LIKE_COLOUR), 0);
            float weight = likeness * likeness * max_float(1 - fabsf((float)column - across) / REACH, 0) *
                           max_float(1 - fabsf((float)row - down) / REACH, 0);
            for (int band = 0; band < 3; band++) {
                sums[band] += weight * cell->rgb[band];
            }
        }
    }
    return hue_of(sums).hue;
}

static void recolor_row(Canvas *canvas, const HueMap *map, const Guide *guide, float amount, int y) {
    for (int x = 0; x < canvas->width; x++) {
        size_t pixel = (size_t)y * canvas->width + x;
        float rgb[3];
        read_colour(canvas, pixel, rgb);
        Hue colour = hue_of(rgb);
        colour.hue += amount * hue_map_shift(map, local_hue(guide, x, y, rgb), colour.hue);
        hue_to_rgb(colour, rgb);
        for (int band = 0; band < 3; band++) {
            canvas_set(canvas, pixel, band, (int)(rgb[band] * ((float)canvas->white / 255) + 0.5F));
        }
    }
}

static GyreStatus move_hues(const GyreEngine *engine, Canvas *canvas, const double *own, const double *wanted,
                            double amount, GyreError *error) {
    HueMap map;
    Guide guide = {0};
    GyreStatus status = hue_map_make(own, wanted, &map, error);
    if (status != GYRE_OK || !guide_make(canvas, &guide)) {
        return status != GYRE_OK ? status : FAIL_MEMORY(error);
    }
    Outcome outcome = {GYRE_OK, error};
#pragma omp parallel for schedule(dynamic) num_threads(engine->threads)
    for (int y = 0; y < canvas->height; y++) {
        if (outcome_is_ok(&outcome)) {
            GyreError cause;
            recolor_row(canvas, &map, &guide, (float)amount, y);
            outcome_record(&outcome,
                           observer_progress(&engine->observer, "recolouring", y + 1, canvas->height, &cause),
                           &cause);
        }
    }
    free(guide.cells);
    return outcome_status(&outcome);
}

typedef struct {
    ImageFile file;
    Canvas canvas;
    double hues[MAP_BINS];
    bool has_colour;
} Painting;

static GyreStatus painting_load(const GyreSource *source, Painting *painting, GyreError *error) {
    GyreError cause;
    GyreStatus status = source_read(source, &painting->file, &cause);
    if (status == GYRE_OK) {
        status = canvas_load(&painting->file, &painting->canvas, &cause);
    }
    painting->has_colour = status == GYRE_OK && hues_count(&painting->canvas, painting->hues);
    return status == GYRE_OK
               ? GYRE_OK
               : FAIL(error, status, "cannot read '%s': %s", source_name(source), cause.message);
}

static void painting_free(Painting *painting) {
    canvas_free(&painting->canvas);
    image_file_free(&painting->file);
}

GyreStatus gyre_recolor(GyreEngine *engine, const char *image, const char *palette, double amount,
                        const char *name, uint8_t **bytes, size_t *size, GyreError *error) {
    GyrePictureOptions options = {sizeof options, name};
    return gyre_recolor_from(engine, SOURCE_AT(image), SOURCE_AT(palette), amount, &options, bytes, size,
                             error);
}

GyreStatus gyre_recolor_from(GyreEngine *engine, const GyreSource *image, const GyreSource *palette,
                             double amount, const GyrePictureOptions *options, uint8_t **bytes, size_t *size,
                             GyreError *error) {
    *bytes = NULL;
    if (!(amount >= 0 && amount <= 1)) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "cannot go %g of the way; use an amount from 0 to 1", amount);
    }
    Painting source = {0};
    Painting target = {0};
    const char *name = NULL;
    GyreStatus status = options_read_picture_name(options, &name, error);
    status = status == GYRE_OK ? encode_check_name(name, error) : status;
    if (status == GYRE_OK) {
        status = painting_load(palette, &target, error);
    }
    painting_free(&target);
    if (status == GYRE_OK && !target.has_colour) {
        status = FAIL(error, GYRE_ERROR_ARGUMENT,
                      "'%s' is all grey, so it has no hues to give; choose a palette with colour",
                      source_name(palette));
    }
    if (status == GYRE_OK) {
        status = painting_load(image, &source, error);
    }

    if (status == GYRE_OK && source.has_colour) {
        status = move_hues(engine, &source.canvas, source.hues, target.hues, amount, error);
    } else if (status == GYRE_OK) {
        observer_warn(&engine->observer,
                      "'%s' is all grey, so it has no hues to move, and comes out as it is",
                      source_name(image));
    }
    if (status == GYRE_OK && source.canvas.bands == 4 && path_has_extension(name, "jpg jpeg")) {
        observer_warn(&engine->observer,
                      "'%s' loses the transparency of '%s', which JPEG cannot hold; PNG keeps it", name,
                      source_name(image));
    }
    if (status == GYRE_OK) {
        status = image_encode(source.canvas.image, name, bytes, size, error);
    }
    painting_free(&source);
    return status;
}
