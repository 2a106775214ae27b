#include "engine/duplicates/thumbnails/overlay.h"

#include "engine/duplicates/thumbnails/margin.h"
#include "engine/duplicates/thumbnails/photometry.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The share of the overlap that a border must cover before it is thought to hide something. */
static const double LEAST_COVER = 0.02;

/* In grey levels. A border covers the other picture only where their colours differ by more than noise. */
enum { CLEAR_GAP = 24 };

/* A copy shows at least this share of its original. */
static const double LEAST_SHARE = 0.08;

/* The thumbnail's own JPEG noise, in grey levels. */
static const double THUMBNAIL_NOISE = 0.6;

/* Index 0 is the fixed image, and 1 the moving one. */
typedef struct {
    Border borders[2];
    uint8_t ignored[PLANE_PIXELS];
    Matrix maps[2]; /* from each thumbnail to the other */
    ThumbnailPair pair;
    OverlayEvidence evidence;
} Trial;

static Matrix full_to_thumbnail(const Thumbnail *thumbnail) {
    return matrix_resizing(thumbnail->width, thumbnail->height, thumbnail->picture->width,
                           thumbnail->picture->height);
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
static double noise_of(const Thumbnail *thumbnail, double shrink) {
    int quality = thumbnail->quality;
    double coarseness = quality <= 0 ? 0 : quality < 50 ? 50.0 / quality : 2 - quality / 50.0;
    return hypot(THUMBNAIL_NOISE, sqrt(coarseness * shrink * thumbnail->picture->width / thumbnail->width) *
                                      2 * coarseness / (1 + coarseness));
}

/* Marks the pixels where one's border lies over the other's picture. Returns the share of the overlap in
 * which that makes a clear difference. */
static double mark_cover(Trial *trial, int bordered) {
    const Picture *fixed = trial->pair.fixed;
    const Border *borders = trial->borders;
    bool are_alike =
        borders[1 - bordered].colour != NULL && colour_gap(borders[0].colour, borders[1].colour) < CLEAR_GAP;
    int covered = 0;
    int shared = 1;
    for (int y = 0; y < fixed->height; y++) {
        for (int x = 0; x < fixed->width; x++) {
            int places[2] = {y * fixed->width + x,
                             pixel_at(borders[1].picture, matrix_apply(&trial->maps[0], (Point){x, y}))};
            if (places[1] >= 0 && borders[bordered].whole[places[bordered]] &&
                !(are_alike && borders[1 - bordered].whole[places[1 - bordered]])) {
                trial->ignored[places[0]] = true;
                covered += borders[bordered].bare[places[bordered]] &&
                           colour_gap(borders[0].picture->rgb + 3 * places[0],
                                      borders[1].picture->rgb + 3 * places[1]) >= CLEAR_GAP;
            }
            shared += places[1] >= 0;
        }
    }
    return (double)covered / shared;
}

/* `bordered` is the one whose border may hide part of the other, or -1. */
static bool try_with_border(Trial *trial, int bordered, const SamePictureLimits *limits,
                            Appearance *appearance) {
    memset(trial->ignored, 0, sizeof trial->ignored);
    if (bordered >= 0 &&
        (trial->borders[bordered].colour == NULL || mark_cover(trial, bordered) < LEAST_COVER)) {
        return true;
    }
    OverlayEvidence *evidence = &trial->evidence;
    trial->pair.is_covered = bordered >= 0;
    for (int i = 0; i < 2; i++) {
        Cover cover = bordered < 0 ? COVER_NONE : bordered == i ? COVER_BY_OWN : COVER_BY_OTHER;
        evidence->margins[i] =
            margin_measure(&trial->borders[i], &trial->borders[1 - i], trial->maps[i], cover);
    }
    if (!same_picture_is_possible(evidence, limits)) {
        return true;
    }
    if (!photometry_measure(&trial->pair, limits, &evidence->photometry)) {
        return false;
    }
    *appearance = same_picture_judge(evidence, limits);
    return true;
}

static bool run_trial(Trial *trial, const SamePictureLimits *limits, Appearance *appearance) {
    bool done = border_find(trial->pair.fixed, &trial->borders[0]) &&
                border_find(trial->pair.moving, &trial->borders[1]);
    trial->evidence.have_borders =
        done && trial->borders[0].colour != NULL && trial->borders[1].colour != NULL;
    for (int bordered = -1; done && !appearance->is_same_picture && bordered < 2; bordered++) {
        done = try_with_border(trial, bordered, limits, appearance);
    }
    return done;
}

static double share_within(const Matrix *map, const Picture *from, const Picture *to) {
    return matrix_share_within(map, from->width, from->height, to->width, to->height);
}

static void set_up(const Thumbnail *fixed, const Thumbnail *moving, Matrix map, double growth, Trial *trial) {
    trial->maps[0] = map;
    trial->maps[1] = matrix_inverse(map);
    trial->evidence =
        (OverlayEvidence){.nesting = fmax(share_within(&trial->maps[0], fixed->picture, moving->picture),
                                          share_within(&trial->maps[1], moving->picture, fixed->picture)),
                          .have_same_size = fixed->width == moving->width && fixed->height == moving->height};
    trial->pair =
        (ThumbnailPair){.fixed = fixed->picture,
                        .moving = moving->picture,
                        .homography = map,
                        .growth = growth,
                        .magnification = sqrt(growth) * fixed->picture->width / fixed->width * moving->width /
                                         moving->picture->width,
                        .ignored = trial->ignored,
                        .noise = (float)hypot(noise_of(fixed, 1), noise_of(moving, 1 / sqrt(growth)))};
}

static void swap_sides(Overlay *overlay) {
    Appearance was = overlay->appearance;
    overlay->appearance.margins[0] = was.margins[1];
    overlay->appearance.margins[1] = was.margins[0];
    overlay->appearance.sharper = -was.sharper;
    overlay->appearance.cleaner = -was.cleaner;
    overlay->aligned_map = matrix_inverse(overlay->aligned_map);
}

bool overlay_try(const Thumbnail thumbnails[2], Matrix homography, const SamePictureLimits *limits,
                 Overlay *overlay) {
    *overlay = (Overlay){.homography = homography};
    Matrix map = matrix_then(matrix_then(matrix_inverse(full_to_thumbnail(&thumbnails[0])), homography),
                             full_to_thumbnail(&thumbnails[1]));
    double growth = growth_of(map, thumbnails[0].picture, thumbnails[1].picture);
    bool is_swapped = growth < 1;
    const Thumbnail *fixed = &thumbnails[is_swapped];
    const Thumbnail *moving = &thumbnails[!is_swapped];
    map = is_swapped ? matrix_inverse(map) : map;
    if (!(share_within(&map, fixed->picture, moving->picture) >= LEAST_SHARE)) {
        return true;
    }

    Trial *trial = malloc(sizeof *trial);
    if (trial == NULL) {
        return false;
    }
    set_up(fixed, moving, map, is_swapped ? 1 / growth : growth, trial);
    bool done = run_trial(trial, limits, &overlay->appearance);
    overlay->aligned_map =
        matrix_then(matrix_then(full_to_thumbnail(fixed), trial->evidence.photometry.framing.aligned_map),
                    matrix_inverse(full_to_thumbnail(moving)));
    free(trial);
    if (is_swapped) {
        swap_sides(overlay);
    }
    return done;
}
