#include "engine/duplicates/thumbnails/margin.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    BORDER_TOLERANCE = 10, /* grey levels of JPEG noise */
    EDGE_TOLERANCE = 3,    /* ... of which there is little at the edge, far from anything else */
    LETTERING_REACH = 3,   /* strokes up to twice this wide belong to the border */
    CELL = 8,
    SEAM_REACH = 7,
    SEAM_SAMPLES = 64
};

/* The share of the edge that one colour must have to be a border. */
static const double LEAST_BORDER_EDGE = 0.3;

/* The step at a seam is this many times the usual one near it. */
static const double SEAM_STEP = 1.3;

/* The `step`th pixel on the way round. */
static int edge_pixel(const Picture *picture, int step) {
    int width = picture->width;
    int height = picture->height;
    if (step < 2 * width) {
        return step % width + (step < width ? 0 : (height - 1) * width);
    }
    step -= 2 * width;
    return step % height * width + (step < height ? 0 : width - 1);
}

static const uint8_t *commonest_edge_colour(const Picture *picture) {
    int length = 2 * (picture->width + picture->height);
    const uint8_t *best = NULL;
    int most = (int)(LEAST_BORDER_EDGE * length);
    for (int tried = 0; tried < length; tried += length / 24 + 1) {
        const uint8_t *colour = picture->rgb + 3 * edge_pixel(picture, tried);
        int count = 0;
        for (int step = 0; step < length; step++) {
            count += colour_gap(colour, picture->rgb + 3 * edge_pixel(picture, step)) <= EDGE_TOLERANCE;
        }
        best = count > most ? colour : best;
        most = max_int(most, count);
    }
    return best;
}

static void flood(const Picture *picture, const uint8_t *colour, int *stack, uint8_t *bare) {
    int width = picture->width;
    int count = 0;
    for (int step = 0; step < 2 * (width + picture->height) || count > 0;) {
        int around[4];
        if (count == 0) {
            around[0] = around[1] = around[2] = around[3] = edge_pixel(picture, step++);
        } else {
            int place = stack[--count];
            around[0] = place - (place % width > 0);
            around[1] = place + (place % width + 1 < width);
            around[2] = place >= width ? place - width : place;
            around[3] = place < (picture->height - 1) * width ? place + width : place;
        }
        for (int i = 0; i < 4; i++) {
            if (!bare[around[i]] && colour_gap(colour, picture->rgb + 3 * around[i]) <= BORDER_TOLERANCE) {
                bare[around[i]] = 1;
                stack[count++] = around[i];
            }
        }
    }
}

static void widen(const Picture *picture, const uint8_t *restrict bare, uint8_t *restrict whole) {
    int width = picture->width;
    for (int y = 0; y < picture->height; y++) {
        uint8_t column[THUMBNAIL_SIDE + 2 * LETTERING_REACH] = {0};
        for (int row = max_int(y - LETTERING_REACH, 0);
             row <= min_int(y + LETTERING_REACH, picture->height - 1); row++) {
            for (int x = 0; x < width; x++) {
                column[LETTERING_REACH + x] |= bare[row * width + x];
            }
        }
        for (int k = 0; k <= 2 * LETTERING_REACH; k++) {
            for (int x = 0; x < width; x++) {
                whole[y * width + x] |= column[x + k];
            }
        }
    }
}

bool border_find(const Picture *picture, Border *border) {
    const uint8_t *colour = commonest_edge_colour(picture);
    memset(border, 0, sizeof *border);
    border->picture = picture;
    border->colour = colour;
    int *stack = colour != NULL ? array_new(PLANE_PIXELS, sizeof *stack) : NULL;
    if (stack == NULL) {
        return colour == NULL;
    }
    flood(picture, colour, stack, border->bare);
    widen(picture, border->bare, border->whole);
    free(stack);
    return true;
}

typedef enum { SIDE_AT_EDGE, SIDE_SMOOTH, SIDE_SEAM } SideKind;

/* A pasted picture ends in a step all along its side. A crop's side is a line like any other. */
static SideKind examine_side(const Picture *picture, Point from, Point to) {
    double length = hypot(to.x - from.x, to.y - from.y);
    Point across = {(to.y - from.y) / length, (from.x - to.x) / length};
    double steps[2 * SEAM_REACH] = {0};
    int counts[2 * SEAM_REACH] = {0};
    for (int sample = 0; sample < SEAM_SAMPLES; sample++) {
        double along = (sample + 0.5) / SEAM_SAMPLES;
        for (int k = 0, before = -1; k <= 2 * SEAM_REACH; k++) {
            int place =
                pixel_at(picture, (Point){from.x + along * (to.x - from.x) + (k - SEAM_REACH) * across.x,
                                          from.y + along * (to.y - from.y) + (k - SEAM_REACH) * across.y});
            if (before >= 0 && place >= 0) {
                steps[k - 1] += sqrt(colour_gap(picture->rgb + 3 * before, picture->rgb + 3 * place));
                counts[k - 1]++;
            }
            before = place;
        }
    }
    if (min_int(counts[SEAM_REACH - 3], counts[SEAM_REACH + 2]) < SEAM_SAMPLES / 4) {
        return SIDE_AT_EDGE;
    }

    double peak = 0;
    double usual = 0;
    for (int k = 0; k < 2 * SEAM_REACH; k++) {
        bool is_near = k >= SEAM_REACH - 2 && k < SEAM_REACH + 2;
        double step = steps[k] / max_int(counts[k], 1);
        peak = is_near ? fmax(peak, step) : peak;
        usual += is_near ? 0 : step / (2 * SEAM_REACH - 4);
    }
    return peak > SEAM_STEP * usual + 1 ? SIDE_SEAM : SIDE_SMOOTH;
}

static void count_sides(const Picture *own, const Picture *other, Matrix homography, int kinds[3]) {
    Matrix back = matrix_inverse(homography);
    Point corners[4];
    for (int i = 0; i < 4; i++) {
        corners[i] = matrix_apply(
            &back, (Point){(i == 1 || i == 2 ? other->width : 0) - 0.5, (i >= 2 ? other->height : 0) - 0.5});
    }
    for (int i = 0; i < 4; i++) {
        kinds[examine_side(own, corners[i], corners[(i + 1) % 4])]++;
    }
}

static void measure_cell(const Border *own, const Border *other, const Matrix *homography, bool is_covered,
                         Point corner, Margin *margin) {
    const Picture *picture = own->picture;
    const double part = 4.0 / (CELL * CELL);
    int beyond = 0;
    int flat = 0;
    for (int y = (int)corner.y; y < min_int((int)corner.y + CELL, picture->height - 1); y += 2) {
        for (int x = (int)corner.x; x < min_int((int)corner.x + CELL, picture->width - 1); x += 2) {
            int place = y * picture->width + x;
            int there = pixel_at(other->picture, matrix_apply(homography, (Point){x + 0.5, y + 0.5}));
            if (there >= 0 && !(is_covered && other->bare[there] && !own->whole[place])) {
                margin->shared += part;
                continue;
            }
            beyond++;
            flat += colour_gap(picture_pixel(picture, x, y), picture_pixel(picture, x + 1, y + 1)) <= 1;
            margin->in_border += part * own->whole[place];
            margin->inked += part * !own->bare[place];
        }
    }
    margin->beyond += part * beyond;
    margin->busy += flat * 4 < beyond ? part * beyond : 0;
}

Margin margin_measure(const Border *own, const Border *other, Matrix homography, Cover cover) {
    Margin margin = {.cover = cover};
    for (int y = 0; y < own->picture->height; y += CELL) {
        for (int x = 0; x < own->picture->width; x += CELL) {
            measure_cell(own, other, &homography, cover == COVER_BY_OTHER, (Point){x, y}, &margin);
        }
    }
    int sides[3] = {0};
    count_sides(own->picture, other->picture, homography, sides);
    margin.seams = sides[SIDE_SEAM];
    margin.smooth_sides = sides[SIDE_SMOOTH];
    return margin;
}
