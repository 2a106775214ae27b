#include "extract/sift/vlfeat.h"

#include <math.h>

static VlSiftFilt defaults;

/* At load time, because VLFeat does not check its allocations, and later ones may fail. Making a filter also
 * fills VLFeat's table of exponentials. */
__attribute__((constructor)) static void read_defaults(void) {
    VlSiftFilt *filter = vl_sift_new(1, 1, 1, OCTAVE_STEPS, 0);
    defaults = *filter;
    defaults.temp = defaults.octave = defaults.dog = defaults.grad = NULL;
    vl_sift_delete(filter);
}

VlSiftFilt vlfeat_view(int exponent, int width, int height) {
    VlSiftFilt view = defaults;
    view.o_min = view.o_cur = exponent;
    view.grad_o = exponent - 1;
    view.octave_width = width;
    view.octave_height = height;
    return view;
}

VlSiftKeypoint keypoint_to_vlfeat(const OctaveKeypoint *keypoint, int exponent) {
    return (VlSiftKeypoint){
        .o = exponent, .is = keypoint->level, .x = keypoint->x, .y = keypoint->y, .sigma = keypoint->sigma};
}

OctaveKeypoint keypoint_from_vlfeat(const VlSiftFilt *filter, const VlSiftKeypoint *theirs, int octave) {
    size_t row = (size_t)(theirs->is - filter->s_min) * filter->octave_height + theirs->iy;
    float contrast = fabsf(filter->dog[row * filter->octave_width + theirs->ix]);
    return (OctaveKeypoint){theirs->x, theirs->y, theirs->sigma, 0, contrast, octave, theirs->is, 0, 0};
}
