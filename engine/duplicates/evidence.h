/* What is measured of a pair of images. The index keeps both structs as they are, so they have no padding. */
#ifndef GYRE_ENGINE_DUPLICATES_EVIDENCE_H
#define GYRE_ENGINE_DUPLICATES_EVIDENCE_H

#include "base/matrix.h"

#include <gyre/gyre.h>

/* Raise it when either changes its form or its meaning: stored ones are then measured again. */
enum { EVIDENCE_VERSION = 1 };

/* From the thumbnails. */
typedef struct {
    Matrix map;         /* if it is axis-aligned: from the first image to the second, upright at full size */
    uint32_t relations; /* of the lesser to the better one; GYRE_SIMILAR alone or 0 for two pictures */
    uint16_t first_is_better;
    uint16_t is_axis_aligned;
    uint16_t shows_more[2]; /* than the other image */
    uint16_t is_padded[2];  /* ... and that is a border, a caption or a window */
} Resemblance;

static inline bool resemblance_is_same_picture(const Resemblance *resemblance) {
    return (resemblance->relations & ~(uint32_t)GYRE_SIMILAR) != 0;
}

/* How well one image, the target, is predicted by resampling the other. The excess of a block is the part of
 * its difference from the prediction that the rounding of JPEG does not explain. */
typedef struct {
    int16_t is_measured;
    int16_t is_whole;    /* and not only in a sample */
    int32_t x, y;        /* the worst block, in the target's upright pixels */
    float worst;         /* its excess, as a multiple of what resampling and compression could leave there */
    float failing_share; /* of the blocks, for which that multiple is over 1 */
    float misfit;        /* the same multiple for the picture as a whole */
    float residual;      /* the root mean square difference in luma, in grey levels */
    float strict_excess; /* ... and of that, the excess, if the target was made from this very file */

    /* For a JPEG target: where the prediction's coefficients lie in the intervals that the target's stand
     * for. Its source fills the intervals evenly. A file that was made from it sits at their centres. */
    int32_t coefficient_count;
    float centred_share; /* in the middle half of the interval */
    float outside_share; /* clearly outside it */

    /* For any other target: the root mean square difference of the blocks' means, which every codec keeps. */
    float tone_error;
} Prediction;

/* From the files, at full resolution. */
typedef struct {
    int32_t is_done;           /* both files were read */
    int32_t have_same_samples; /* in every pixel and band, at full depth */
    int32_t is_fragment[2];    /* its bytes are the start of the other's */
    float scale;               /* the length of a pixel of the first, in pixels of the second */
    float overhang[2];         /* how far each reaches past the other, in pixels of the coarser one */
    Prediction predictions[2]; /* with each as the target */
} Confirmation;

_Static_assert(sizeof(Resemblance) == sizeof(Matrix) + 16 && sizeof(Prediction) == 48, "there is no padding");

#endif
