/* From pixels to features. An extractor keeps its buffers from image to image, and serves one thread. */
#ifndef GYRE_EXTRACT_EXTRACTOR_H
#define GYRE_EXTRACT_EXTRACTOR_H

#include "base/cpu.h"
#include "extract/features.h"
#include "extract/picture.h"

typedef struct {
    int max_pixels;       /* larger images are shrunk to this while they are decoded */
    int double_below;     /* a picture of fewer pixels starts at octave -1 */
    int max_features;     /* oriented ones */
    double upright_ratio; /* of the upright features' budget to that one; with 0, an analysis has none */
    double min_contrast;  /* of a keypoint, in the difference of Gaussians, with grey levels from 0 to 1 */
    bool plain_vlfeat;    /* every stage by VLFeat: the reference */
    bool single_size;     /* classic SIFT, not pooled over patch sizes */
    bool round_patches;   /* upright features do not adapt their shapes */
    bool hessian;         /* keypoints come from the determinant of the Hessian */
    bool compact;         /* an index stores features with fewer bits */
} ExtractSettings;

typedef struct Extractor Extractor;

/* NULL when out of memory. */
Extractor *extractor_new(CpuLevel level);
void extractor_delete(Extractor *extractor);

/* Either kind may be NULL. */
GyreStatus extractor_run(Extractor *extractor, const Picture *picture, const ExtractSettings *settings,
                         Features *oriented, Features *upright, GyreError *error);

#endif
