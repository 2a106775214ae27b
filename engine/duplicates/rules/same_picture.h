/* The first question: do two images show the same picture? These pure functions answer it from thumbnails.
 * The answer only makes a group, so it may be generous. rules/surplus.h asks the second question. */
#ifndef GYRE_ENGINE_DUPLICATES_RULES_SAME_PICTURE_H
#define GYRE_ENGINE_DUPLICATES_RULES_SAME_PICTURE_H

#include "engine/duplicates/thumbnails/evidence.h"

/* A count of blocks that is allowed: so many, and one more for every `per` that there are. */
typedef struct {
    int base, per;
} Allowance;

typedef struct {
    /* Margins. Each is a share of the shared area, unless it says otherwise. */
    double least_margin;           /* of the whole thumbnail, for a margin to count */
    double most_outside_border;    /* of padding that is not flat border */
    double most_inked;             /* of padding that has lettering on it */
    double most_busy;              /* of padding that looks like a photo; more is a collage */
    double most_busy_of_margin;    /* the same, as a share of the margin */
    double least_nesting_for_warp; /* at which only the homography's error may make each stick out */

    /* Blocks. */
    int least_textured, textured_one_in; /* with fewer, a picture is plain */
    double most_misfit;
    double near_misfit;         /* allowed in a plain picture, and worth a second try in any other */
    double plain_colour;        /* grey levels beside the noise by which plain pictures may differ */
    double least_plain_pattern; /* the correlation that they must have */
    double lettering_one_sided, lettering_most_solid, lettering_most_changed;
    Allowance exact_changed, edited_changed; /* of textured blocks, for plain edits and for other ones */
    Allowance exact_moved, edited_moved;
    int changed_for_each_moved; /* a change makes blocks near it seem to move */
    int edited_off_tone_one_in, stray_off_tone_one_in;
    Allowance unmarked_changed;
    int parallax_one_in; /* with this many textured blocks moved, no warp will mend it */

    /* Edits. */
    double recoloured_levels, recoloured_noises; /* the colour difference from which colours have changed */
    double visible_blur;                         /* a variance, in pixels of the thumbnail */
    double closer;                               /* a part this much finer than the whole is another shot */
    double refocused;                            /* a change of scale that focusing a lens can make */
    double finer_in_border; /* a picture in a border goes first if it is this much finer than the bare one */
    double same_scale;      /* scales within this ratio count as equal */
    double most_stretch, most_skew, most_perspective; /* past any, a picture is distorted */
    double least_turn, least_distorted_turn;          /* twice the angle, in radians */
    double least_free_turn;                           /* sine times cosine of the angle */
} SamePictureLimits;

extern const SamePictureLimits SAME_PICTURE_LIMITS;

typedef enum {
    MARGIN_NONE,
    MARGIN_PADDING, /* a border, a caption or a window */
    MARGIN_PICTURE, /* more of the same photograph */
    MARGIN_COLLAGE  /* other pictures */
} MarginKind;

typedef struct {
    bool is_same_picture;
    bool is_recoloured, is_marked, is_blurred;
    bool is_axis_aligned;
    int sharper; /* 1 for the first, -1 for the second, 0 if neither is blurred */
    int cleaner; /* likewise, the one without the marks */
    MarginKind margins[2];
} Appearance;

/* From the margins alone. If not, there is no need to measure the photometry. */
bool same_picture_is_possible(const OverlayEvidence *evidence, const SamePictureLimits *limits);

bool same_picture_is_plain(const BlockTally *blocks, const SamePictureLimits *limits);

/* Which other way of measuring might still give a small photometric residual. */
typedef enum { RETRY_NONE, RETRY_BRIGHTEST_CHANNEL, RETRY_FROM_COARSER } Retry;
Retry same_picture_retry(const Photometry *photometry, const SamePictureLimits *limits);

Appearance same_picture_judge(const OverlayEvidence *evidence, const SamePictureLimits *limits);

/* How one image is laid on the other, near the middle of what they share. */
typedef struct {
    Jacobian map;       /* from the first to the second, at full size */
    double perspective; /* by how much the scale varies across the first */
} Pose;

/* 1 if the first looks the better, -1 if the second does, and 0 if thumbnails cannot tell: the most complete,
 * then the largest, then the least touched. It is a first guess, which the files then confirm or correct. */
int same_picture_prefer(const Appearance *appearance, Pose pose, const SamePictureLimits *limits);

/* The GYRE_ relations of the lesser to the better one. */
unsigned same_picture_relations(const Appearance *appearance, Pose pose, bool first_is_better,
                                const SamePictureLimits *limits);

#endif
