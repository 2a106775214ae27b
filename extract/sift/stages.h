/* The stages of SIFT, twice: tuned, and as plain VLFeat runs them, which is the reference for the tests. */
#ifndef GYRE_EXTRACT_SIFT_STAGES_H
#define GYRE_EXTRACT_SIFT_STAGES_H

#include "extract/picture.h"
#include "extract/sift/kernels.h"

enum { MAX_ORIENTATIONS = 4 };

typedef struct {
    const SiftKernels *kernels;
    ScaleSpace space;
    float *scratch;
    size_t scratch_capacity;
    bool has_gradients[MAX_OCTAVES]; /* plain VLFeat keeps whole octaves of them in the scratch space */
} SiftWorkspace;

/* Those that return bool fail only for want of memory. */
typedef struct {
    /* Builds the scale space and appends its keypoints, as yet with no angle. */
    bool (*detect)(SiftWorkspace *workspace, const Picture *picture, int first_exponent, float min_contrast,
                   OctaveKeypoints *keypoints);

    /* Returns how many dominant orientations it wrote. */
    int (*orient)(SiftWorkspace *workspace, const OctaveKeypoint *keypoint, double angles[MAX_ORIENTATIONS]);

    /* A descriptor of unit length, or of zeros. */
    void (*describe)(SiftWorkspace *workspace, const OctaveKeypoint *keypoint, float descriptor[SIFT_SIZE]);
} SiftStages;

extern const SiftStages sift_stages_tuned;
extern const SiftStages sift_stages_plain;

/* Makes the scratch space at least this many floats long, and zeroes that much of it. */
bool sift_workspace_reserve(SiftWorkspace *workspace, size_t floats);
void sift_workspace_free(SiftWorkspace *workspace);

#endif
