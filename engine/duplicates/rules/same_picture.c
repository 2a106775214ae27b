#include "engine/duplicates/rules/same_picture.h"

#include <gyre/gyre.h>

#include <math.h>

const SamePictureLimits SAME_PICTURE_LIMITS = {
    .least_margin = 0.03,
    .most_outside_border = 0.04,
    .most_inked = 0.3,
    .most_busy = 0.25,
    .most_busy_of_margin = 0.2,
    .least_nesting_for_warp = 0.85,

    .least_textured = 12,
    .textured_one_in = 8,
    .most_misfit = 0.3,
    .near_misfit = 0.6,
    .plain_colour = 1.2,
    .least_plain_pattern = 0.9,
    .lettering_one_sided = 0.85,
    .lettering_most_solid = 0.25,
    .lettering_most_changed = 0.2,
    .exact_changed = {0, 200},
    .edited_changed = {1, 25},
    .exact_moved = {1, 100},
    .edited_moved = {2, 30},
    .changed_for_each_moved = 4,
    .edited_off_tone_one_in = 10,
    .stray_off_tone_one_in = 50,
    .unmarked_changed = {1, 100},
    .parallax_one_in = 3,

    .recoloured_levels = 2,
    .recoloured_noises = 3,
    .visible_blur = 0.7,
    .closer = 1.3,
    .refocused = 1.03,
    .finer_in_border = 1.5,
    .same_scale = 1.02,
    .most_stretch = 0.03,
    .most_skew = 0.03,
    .most_perspective = 0.04,
    .least_turn = 0.02,
    .least_distorted_turn = 0.2,
    .least_free_turn = 0.01,
};

static MarginKind classify_margin(const Margin *margin, const SamePictureLimits *limits) {
    if (margin->beyond <= limits->least_margin * (margin->shared + margin->beyond)) {
        return margin->cover == COVER_BY_OWN ? MARGIN_PADDING : MARGIN_NONE;
    }
    /* Without a seam, print on a flat ground is more of the same page, and a moon more of the same sky. */
    if (margin->beyond - margin->in_border < limits->most_outside_border * margin->shared &&
        margin->inked < limits->most_inked * margin->shared &&
        (margin->seams > 0 || margin->cover == COVER_BY_OWN)) {
        return MARGIN_PADDING;
    }
    if (margin->seams > 0 && margin->seams >= 2 * margin->smooth_sides && margin->cover != COVER_BY_OTHER) {
        bool is_quiet = margin->busy < limits->most_busy_of_margin * margin->beyond &&
                        margin->busy < limits->most_busy * margin->shared;
        return is_quiet ? MARGIN_PADDING : MARGIN_COLLAGE;
    }
    return MARGIN_PICTURE;
}

static bool is_covered(const OverlayEvidence *evidence) {
    return evidence->margins[0].cover != COVER_NONE;
}

bool same_picture_is_possible(const OverlayEvidence *evidence, const SamePictureLimits *limits) {
    MarginKind first = classify_margin(&evidence->margins[0], limits);
    MarginKind second = classify_margin(&evidence->margins[1], limits);
    if (first == MARGIN_PICTURE && second == MARGIN_PICTURE) {
        return !is_covered(evidence) && evidence->nesting > limits->least_nesting_for_warp;
    }
    return first != MARGIN_COLLAGE && second != MARGIN_COLLAGE &&
           !(first == MARGIN_PADDING && second == MARGIN_PADDING);
}

bool same_picture_is_plain(const BlockTally *blocks, const SamePictureLimits *limits) {
    return blocks->textured < limits->least_textured ||
           blocks->textured * limits->textured_one_in < blocks->count;
}

static int allowed(Allowance allowance, const BlockTally *blocks) {
    return allowance.base + blocks->textured / allowance.per;
}

static bool is_recoloured(const Photometry *photometry, const SamePictureLimits *limits) {
    return photometry->colour_difference >
           limits->recoloured_levels + limits->recoloured_noises * photometry->noise;
}

/* With little texture there is little evidence, so then the colours themselves must be the same. */
static bool plain_pictures_agree(const Photometry *photometry, const SamePictureLimits *limits) {
    const BlockTally *blocks = &photometry->blocks;
    return photometry->colour_difference < limits->plain_colour + photometry->noise && blocks->changed == 0 &&
           blocks->off_tone == 0 && blocks->misfit < limits->near_misfit &&
           blocks->pattern > limits->least_plain_pattern;
}

static bool textures_agree(const Photometry *photometry, const SamePictureLimits *limits) {
    const BlockTally *blocks = &photometry->blocks;
    /* Such an edit should have left every block as it was. */
    bool is_exact = photometry->framing.is_axis_aligned && !is_recoloured(photometry, limits);
    /* Lettering is thin, and all lighter or all darker than what it lies on. A thing that has moved is not.
     */
    bool is_lettering = blocks->one_sided > limits->lettering_one_sided &&
                        blocks->solid < limits->lettering_most_solid &&
                        blocks->changed <= limits->lettering_most_changed * blocks->textured;
    /* Resizers sharpen and alias, which looks like motion. And two frames of one camera have one scale. */
    bool is_sharp = is_exact && fabs(log(photometry->magnification)) < log(limits->closer);
    int most_changed = allowed(is_sharp ? limits->exact_changed : limits->edited_changed, blocks);
    int most_moved = allowed(is_sharp ? limits->exact_moved : limits->edited_moved, blocks) +
                     blocks->changed / limits->changed_for_each_moved;
    int most_off_tone = (is_exact ? blocks->changed : blocks->count / limits->edited_off_tone_one_in) +
                        blocks->count / limits->stray_off_tone_one_in;
    return blocks->misfit < limits->most_misfit && blocks->moved <= most_moved &&
           (blocks->changed <= most_changed || is_lettering) && blocks->off_tone <= most_off_tone;
}

static bool contents_agree(const Photometry *photometry, const SamePictureLimits *limits) {
    return same_picture_is_plain(&photometry->blocks, limits) ? plain_pictures_agree(photometry, limits)
                                                              : textures_agree(photometry, limits);
}

Retry same_picture_retry(const Photometry *photometry, const SamePictureLimits *limits) {
    const BlockTally *blocks = &photometry->blocks;
    bool agrees = contents_agree(photometry, limits);
    bool is_aligned = photometry->framing.is_axis_aligned;
    if (!(blocks->misfit < limits->near_misfit)) {
        return RETRY_NONE;
    }
    if (is_recoloured(photometry, limits) && !(agrees && is_aligned)) {
        return RETRY_BRIGHTEST_CHANNEL;
    }
    /* A strong warp reaches the corners only at a second try. */
    return !agrees && !is_aligned && blocks->moved < blocks->textured / limits->parallax_one_in
               ? RETRY_FROM_COARSER
               : RETRY_NONE;
}

/* Where the contents agree, tells an edit of one photo from a second photo. */
static bool could_be_an_edit(const OverlayEvidence *evidence, const Appearance *appearance,
                             const SamePictureLimits *limits) {
    const MarginKind *margins = appearance->margins;
    if (margins[0] == MARGIN_PICTURE && margins[1] == MARGIN_PICTURE) {
        return false;
    }
    bool is_turned =
        !appearance->is_axis_aligned && (margins[0] == MARGIN_PADDING || margins[1] == MARGIN_PADDING);
    bool is_cropped = margins[0] == MARGIN_PICTURE || margins[1] == MARGIN_PICTURE;
    double magnification = pow(evidence->photometry.magnification, margins[0] == MARGIN_PICTURE ? 1 : -1);
    bool is_closer = is_cropped && magnification > limits->closer;
    /* A camera that shifts or focuses anew gives the same size at nearly the same scale. No crop of a photo
     * does, though a drawing may be redrawn so on its canvas. */
    if (is_cropped && evidence->have_same_size && fabs(log(magnification)) < log(limits->refocused) &&
        !is_turned && !evidence->have_borders) {
        return false;
    }
    if (appearance->is_axis_aligned) {
        return !(is_closer && appearance->is_recoloured);
    }
    /* A warp together with a change of exposure, focus or field of view means a second photo. */
    bool is_slight = margins[0] == MARGIN_NONE && margins[1] == MARGIN_NONE;
    return !(appearance->is_recoloured || appearance->is_blurred || appearance->is_marked ||
             is_covered(evidence) || is_closer || is_slight);
}

Appearance same_picture_judge(const OverlayEvidence *evidence, const SamePictureLimits *limits) {
    const Photometry *photometry = &evidence->photometry;
    const BlockTally *blocks = &photometry->blocks;
    Appearance appearance = {.is_recoloured = is_recoloured(photometry, limits),
                             .is_blurred = !same_picture_is_plain(blocks, limits) &&
                                           fabs(photometry->extra_blur) > limits->visible_blur,
                             .is_axis_aligned = photometry->framing.is_axis_aligned,
                             .margins = {classify_margin(&evidence->margins[0], limits),
                                         classify_margin(&evidence->margins[1], limits)}};
    appearance.is_marked = blocks->changed > allowed(limits->unmarked_changed, blocks) &&
                           blocks->one_sided > limits->lettering_one_sided && !appearance.is_recoloured;
    appearance.cleaner = appearance.is_marked ? blocks->cleaner : 0;
    appearance.sharper = !appearance.is_blurred ? 0 : photometry->extra_blur < 0 ? 1 : -1;

    /* The alignment knows better than the homography which one sticks out. */
    bool is_padded = appearance.margins[0] == MARGIN_PADDING || appearance.margins[1] == MARGIN_PADDING;
    for (int i = 0; !is_padded && i < 2; i++) {
        appearance.margins[i] = photometry->framing.overhangs[i] ? MARGIN_PICTURE : MARGIN_NONE;
    }
    appearance.is_same_picture = same_picture_is_possible(evidence, limits) &&
                                 contents_agree(photometry, limits) &&
                                 could_be_an_edit(evidence, &appearance, limits);
    return appearance;
}

int same_picture_prefer(const Appearance *appearance, Pose pose, const SamePictureLimits *limits) {
    const MarginKind *margins = appearance->margins;
    if (margins[0] == MARGIN_PICTURE || margins[1] == MARGIN_PICTURE) {
        return margins[0] == MARGIN_PICTURE ? 1 : -1;
    }
    /* By the direction in which the second is finest or coarsest: stretching adds no detail. */
    double across = hypot(pose.map.across.x, pose.map.across.y);
    double down = hypot(pose.map.down.x, pose.map.down.y);
    double least = fmin(across, down);
    double most = fmax(across, down);
    if (margins[0] != margins[1]) {
        bool is_first = margins[0] == MARGIN_PADDING ? most < 1 / limits->finer_in_border
                                                     : least < limits->finer_in_border;
        return is_first ? 1 : -1;
    }
    if (appearance->sharper != 0) {
        return appearance->sharper;
    }
    return least > limits->same_scale ? -1 : most < 1 / limits->same_scale ? 1 : appearance->cleaner;
}

static unsigned name_geometry(Pose pose, const SamePictureLimits *limits) {
    Jacobian map = pose.map;
    double across = hypot(map.across.x, map.across.y);
    double down = hypot(map.down.x, map.down.y);
    bool is_mirrored = jacobian_determinant(map) < 0;
    /* A flip either way counts as unturned. */
    double turn = is_mirrored ? atan2(fabs(map.across.y), fabs(map.across.x)) +
                                    atan2(fabs(map.down.x), fabs(map.down.y))
                              : 2 * fabs(atan2(map.across.y - map.down.x, map.across.x + map.down.y));
    double skew = fabs(map.across.x * map.down.x + map.across.y * map.down.y) / (across * down);
    bool is_distorted = fabs(log(across / down)) > limits->most_stretch || skew > limits->most_skew ||
                        pose.perspective > limits->most_perspective;
    bool is_rotated = turn > (is_distorted ? limits->least_distorted_turn : limits->least_turn);
    return (is_mirrored ? GYRE_MIRRORED : 0) | (is_rotated ? GYRE_ROTATED : 0) |
           (fabs(log(across * down)) > log(limits->same_scale) ? GYRE_RESIZED : 0) |
           (is_distorted ? GYRE_DISTORTED : 0);
}

unsigned same_picture_relations(const Appearance *appearance, Pose pose, bool first_is_better,
                                const SamePictureLimits *limits) {
    unsigned relations = name_geometry(pose, limits);
    /* The blank corners that a free turn leaves are part of the turn. */
    Point row = {pose.map.across.x, pose.map.down.x};
    bool is_turned = (relations & GYRE_ROTATED) != 0 &&
                     fabs(row.x * row.y) > limits->least_free_turn * (row.x * row.x + row.y * row.y);
    relations |= appearance->margins[!first_is_better] != MARGIN_NONE ? GYRE_CROPPED : 0;
    relations |= appearance->margins[first_is_better] == MARGIN_PADDING && !is_turned ? GYRE_EMBEDDED : 0;
    relations |= appearance->is_recoloured ? GYRE_RECOLOURED : 0;
    relations |= appearance->is_marked ? GYRE_MARKED : 0;
    relations |= appearance->is_blurred ? GYRE_BLURRED : 0;
    return relations != 0 ? relations : GYRE_RECOMPRESSED;
}
