#include "engine/copies/surround.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    FRAME_TOLERANCE = 10, /* grey levels of JPEG noise */
    EDGE_TOLERANCE = 3,   /* ... of which there is little at the edge, far from anything else */
    LETTERING_REACH = 3,  /* strokes up to twice this wide belong to the frame */
    CELL = 8,
    SEAM_REACH = 7,
    SEAM_SAMPLES = 64
};

/* Shares: of the edge, for one colour to be a frame; of the picture, for a surround to count. */
static const double LEAST_FRAME_EDGE = 0.3;
static const double LEAST_SURROUND = 0.03;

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
    int most = (int)(LEAST_FRAME_EDGE * length);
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
            if (!bare[around[i]] && colour_gap(colour, picture->rgb + 3 * around[i]) <= FRAME_TOLERANCE) {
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

bool frame_find(const Picture *picture, Frame *frame) {
    const uint8_t *colour = commonest_edge_colour(picture);
    memset(frame, 0, sizeof *frame);
    frame->picture = picture;
    frame->colour = colour;
    int *stack = colour != NULL ? array_new(PLANE_PIXELS, sizeof *stack) : NULL;
    if (stack == NULL) {
        return colour == NULL;
    }
    flood(picture, colour, stack, frame->bare);
    widen(picture, frame->bare, frame->whole);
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
    return peak > 1.3 * usual + 1 ? SIDE_SEAM : SIDE_SMOOTH;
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

/* In cells. */
typedef struct {
    double shared, beyond;
    double in_frame; /* of those beyond */
    double inked;    /* likewise: not of the frame's colour */
    double busy;     /* likewise: with hardly a flat spot, as photos are and windows are not */
} Areas;

static void measure_cell(const Frame *own, const Frame *other, const Matrix *homography, bool is_covered,
                         Point corner, Areas *areas) {
    const Picture *picture = own->picture;
    const double part = 4.0 / (CELL * CELL);
    int beyond = 0;
    int flat = 0;
    for (int y = (int)corner.y; y < min_int((int)corner.y + CELL, picture->height - 1); y += 2) {
        for (int x = (int)corner.x; x < min_int((int)corner.x + CELL, picture->width - 1); x += 2) {
            int place = y * picture->width + x;
            int there = pixel_at(other->picture, matrix_apply(homography, (Point){x + 0.5, y + 0.5}));
            if (there >= 0 && !(is_covered && other->bare[there] && !own->whole[place])) {
                areas->shared += part;
                continue;
            }
            beyond++;
            flat += colour_gap(picture_pixel(picture, x, y), picture_pixel(picture, x + 1, y + 1)) <= 1;
            areas->in_frame += part * own->whole[place];
            areas->inked += part * !own->bare[place];
        }
    }
    areas->beyond += part * beyond;
    areas->busy += flat * 4 < beyond ? part * beyond : 0;
}

Surround surround_classify(const Frame *own, const Frame *other, Matrix homography, Cover cover) {
    bool is_covered = cover == COVER_BY_OTHER;
    Areas areas = {0};
    for (int y = 0; y < own->picture->height; y += CELL) {
        for (int x = 0; x < own->picture->width; x += CELL) {
            measure_cell(own, other, &homography, is_covered, (Point){x, y}, &areas);
        }
    }
    if (areas.beyond <= LEAST_SURROUND * (areas.shared + areas.beyond)) {
        return cover == COVER_BY_OWN ? SURROUND_PADDING : SURROUND_NONE;
    }

    int sides[3] = {0};
    count_sides(own->picture, other->picture, homography, sides);
    /* Without a seam, print on a flat ground is more of the same page, and a moon more of the same sky. */
    if (areas.beyond - areas.in_frame < 0.04 * areas.shared && areas.inked < 0.3 * areas.shared &&
        (sides[SIDE_SEAM] > 0 || cover == COVER_BY_OWN)) {
        return SURROUND_PADDING;
    }
    if (sides[SIDE_SEAM] > 0 && sides[SIDE_SEAM] >= 2 * sides[SIDE_SMOOTH] && !is_covered) {
        return areas.busy < 0.2 * areas.beyond && areas.busy < 0.25 * areas.shared ? SURROUND_PADDING
                                                                                   : SURROUND_COLLAGE;
    }
    return SURROUND_PICTURE;
}
