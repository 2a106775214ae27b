#include "engine/copies/fitting.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The share of the overlap that a frame must cover before it is thought to hide something. */
static const double LEAST_COVER = 0.02;

enum { CLEAR_GAP = 24 };

/* A copy shows at least this share of its original. */
static const double LEAST_SHARE = 0.08;

/* A part with this many times the pixels along each side is no crop of the whole. */
static const double CLOSER = 1.3;
static const double REFOCUSED = 1.03;

/* Index 0 is the still image, and 1 the moving one. */
typedef struct {
    Frame frames[2];
    uint8_t ignored[PLANE_PIXELS];
    Matrix maps[2];       /* from each thumbnail to the other */
    double magnification; /* the length of a still pixel in moving ones, at full size */
    bool same_size;
    Overlay overlay;
} Table;

static Matrix full_to_thumbnail(const Specimen *specimen) {
    return matrix_resizing(specimen->record.width, specimen->record.height, specimen->thumbnail.width,
                           specimen->thumbnail.height);
}

/* Near the middle of what the two share. */
static double growth_of(Matrix map, const Picture *from, const Picture *to) {
    Matrix back = matrix_inverse(map);
    Point centre = {from->width / 2.0, from->height / 2.0};
    if (!matrix_lands_within(&map, centre, to->width, to->height)) {
        centre = matrix_apply(&back, (Point){to->width / 2.0, to->height / 2.0});
    }
    return fabs(jacobian_determinant(matrix_jacobian(&map, centre)));
}

/* What its own JPEG compression leaves in a picture that is shrunk so much, beside that of the thumbnail. */
static double noise_of(const Specimen *specimen, double shrink) {
    int quality = specimen->record.origin.quality;
    double coarseness = quality <= 0 ? 0 : quality < 50 ? 50.0 / quality : 2 - quality / 50.0;
    return hypot(0.6, sqrt(coarseness * shrink * specimen->thumbnail.width / specimen->record.width) * 2 *
                          coarseness / (1 + coarseness));
}

/* Marks the pixels where one's frame lies over the other's picture. Returns the share of the overlap in which
 * that makes a clear difference. */
static double mark_cover(Table *table, int framed) {
    const Picture *still = table->overlay.still;
    const Frame *frames = table->frames;
    bool are_alike =
        frames[1 - framed].colour != NULL && colour_gap(frames[0].colour, frames[1].colour) < CLEAR_GAP;
    int covered = 0;
    int shared = 1;
    for (int y = 0; y < still->height; y++) {
        for (int x = 0; x < still->width; x++) {
            int places[2] = {y * still->width + x,
                             pixel_at(frames[1].picture, matrix_apply(&table->maps[0], (Point){x, y}))};
            if (places[1] >= 0 && frames[framed].whole[places[framed]] &&
                !(are_alike && frames[1 - framed].whole[places[1 - framed]])) {
                table->ignored[places[0]] = true;
                covered += frames[framed].bare[places[framed]] &&
                           colour_gap(frames[0].picture->rgb + 3 * places[0],
                                      frames[1].picture->rgb + 3 * places[1]) >= CLEAR_GAP;
            }
            shared += places[1] >= 0;
        }
    }
    return (double)covered / shared;
}

/* Whether one lies so nearly within the other that only the homography's error may have made it stick out. */
static bool may_be_bent(const Table *table) {
    const Picture *a = table->overlay.still;
    const Picture *b = table->overlay.moving;
    return fmax(matrix_share_within(&table->maps[0], a->width, a->height, b->width, b->height),
                matrix_share_within(&table->maps[1], b->width, b->height, a->width, a->height)) > 0.85;
}

/* Where the pictures agree, tells an edit from a second shot, and settles what each has beyond the other. */
static bool is_editors_work(const Table *table, int framed, Fitting *fitting) {
    const Agreement *agreement = &fitting->agreement;
    const Framing *framing = &agreement->framing;
    Surround *surrounds = fitting->surrounds;
    if (surrounds[0] != SURROUND_PADDING && surrounds[1] != SURROUND_PADDING) {
        for (int i = 0; i < 2; i++) {
            surrounds[i] = framing->overhangs[i] ? SURROUND_PICTURE : SURROUND_NONE;
        }
    }
    if (surrounds[0] == SURROUND_PICTURE && surrounds[1] == SURROUND_PICTURE) {
        return false;
    }
    bool is_turned =
        !framing->is_square && (surrounds[0] == SURROUND_PADDING || surrounds[1] == SURROUND_PADDING);
    bool is_cropped = surrounds[0] == SURROUND_PICTURE || surrounds[1] == SURROUND_PICTURE;
    double magnification = surrounds[0] == SURROUND_PICTURE ? table->magnification : 1 / table->magnification;
    bool is_closer = is_cropped && magnification > CLOSER;
    /* A camera that shifts or focuses anew gives the same size, and nearly the same scale. No crop does. */
    if (is_cropped && table->same_size && fabs(log(magnification)) < log(REFOCUSED) && !is_turned) {
        return false;
    }
    if (framing->is_square) {
        return !(is_closer && agreement->recoloured);
    }
    /* A free turn or warp passes only with no other change. With other light, focus or reach, it is a
     * camera's. */
    bool is_slight = surrounds[0] == SURROUND_NONE && surrounds[1] == SURROUND_NONE;
    return !(agreement->recoloured || agreement->blurred || agreement->marked || framed >= 0 || is_closer ||
             is_slight);
}

/* `framed` is the one whose frame may hide part of the other, or -1. */
static bool try_with_frame(Table *table, int framed, Fitting *fitting) {
    memset(table->ignored, 0, sizeof table->ignored);
    if (framed >= 0 && (table->frames[framed].colour == NULL || mark_cover(table, framed) < LEAST_COVER)) {
        return true;
    }
    table->overlay.is_framed = framed >= 0;
    Surround *surrounds = fitting->surrounds;
    for (int i = 0; i < 2; i++) {
        surrounds[i] = surround_classify(&table->frames[i], &table->frames[1 - i], table->maps[i],
                                         framed < 0    ? COVER_NONE
                                         : framed == i ? COVER_BY_OWN
                                                       : COVER_BY_OTHER);
    }
    if (surrounds[0] == SURROUND_COLLAGE || surrounds[1] == SURROUND_COLLAGE ||
        (surrounds[0] == SURROUND_PADDING && surrounds[1] == SURROUND_PADDING) ||
        (surrounds[0] == SURROUND_PICTURE && surrounds[1] == SURROUND_PICTURE &&
         (framed >= 0 || !may_be_bent(table)))) {
        return true;
    }
    if (!agreement_measure(&table->overlay, &fitting->agreement)) {
        return false;
    }

    fitting->is_copy = fitting->agreement.agrees && is_editors_work(table, framed, fitting);
    return true;
}

static bool try_on_table(Table *table, Fitting *fitting) {
    bool done = frame_find(table->overlay.still, &table->frames[0]) &&
                frame_find(table->overlay.moving, &table->frames[1]);
    for (int framed = -1; done && !fitting->is_copy && framed < 2; framed++) {
        done = try_with_frame(table, framed, fitting);
    }
    return done;
}

bool fitting_try(const Specimen *const specimens[2], Matrix homography, Fitting *fitting) {
    *fitting = (Fitting){.homography = homography};
    Matrix map = matrix_then(matrix_then(matrix_inverse(full_to_thumbnail(specimens[0])), homography),
                             full_to_thumbnail(specimens[1]));
    double growth = growth_of(map, &specimens[0]->thumbnail, &specimens[1]->thumbnail);
    bool is_swapped = growth < 1;
    const Specimen *still = specimens[is_swapped];
    const Specimen *moving = specimens[!is_swapped];
    map = is_swapped ? matrix_inverse(map) : map;
    growth = is_swapped ? 1 / growth : growth;
    if (!(matrix_share_within(&map, still->thumbnail.width, still->thumbnail.height, moving->thumbnail.width,
                              moving->thumbnail.height) >= LEAST_SHARE)) {
        return true;
    }

    Table *table = malloc(sizeof *table);
    if (table == NULL) {
        return false;
    }
    table->magnification = sqrt(growth) * still->thumbnail.width / still->record.width *
                           moving->record.width / moving->thumbnail.width;
    table->same_size =
        still->record.width == moving->record.width && still->record.height == moving->record.height;
    table->maps[0] = map;
    table->maps[1] = matrix_inverse(map);
    table->overlay = (Overlay){&still->thumbnail,
                               &moving->thumbnail,
                               map,
                               growth,
                               table->ignored,
                               false,
                               (float)hypot(noise_of(still, 1), noise_of(moving, 1 / sqrt(growth)))};
    bool done = try_on_table(table, fitting);
    free(table);

    if (is_swapped) {
        Surround first = fitting->surrounds[1];
        fitting->surrounds[1] = fitting->surrounds[0];
        fitting->surrounds[0] = first;
        fitting->agreement.sharper = -fitting->agreement.sharper;
        fitting->agreement.cleaner = -fitting->agreement.cleaner;
    }
    return done;
}
