/* Lays one thumbnail over another to a fraction of a pixel, by their grey levels. */
#ifndef GYRE_ENGINE_DUPLICATES_ALIGNMENT_H
#define GYRE_ENGINE_DUPLICATES_ALIGNMENT_H

#include "engine/duplicates/thumbnails/plane.h"

enum { WARP_TERMS = 10, TONE_TERMS = 4 };

/* From the fixed plane's pixels to the moving one's: a homography, then a cubic warp. The warp mends the
 * homography, and follows the warps of photo editors. It cannot follow the steps that parallax makes. */
typedef struct {
    Matrix homography;
    double scale; /* from pixels to the warp's own coordinates */
    double warp[2][WARP_TERMS];
    /* The fixed plane's level is about tone[0] + tone[1] v + tone[2] v v / 256 + tone[3] Laplacian(v), where
     * v is the moving one's, less 128. The last term is what a slight blur does. */
    double tone[TONE_TERMS];
} Alignment;

static inline void alignment_terms(const Alignment *alignment, double x, double y, double terms[WARP_TERMS]) {
    double u = x * alignment->scale - 1;
    double v = y * alignment->scale - 1;
    terms[0] = 1;
    terms[1] = u;
    terms[2] = v;
    terms[3] = u * u;
    terms[4] = u * v;
    terms[5] = v * v;
    terms[6] = u * u * u;
    terms[7] = u * u * v;
    terms[8] = u * v * v;
    terms[9] = v * v * v;
}

static inline Point alignment_apply(const Alignment *alignment, double x, double y) {
    double terms[WARP_TERMS];
    alignment_terms(alignment, x, y, terms);
    Point point = matrix_apply(&alignment->homography, (Point){x, y});
    for (int i = 0; i < WARP_TERMS; i++) {
        point.x += alignment->warp[0][i] * terms[i];
        point.y += alignment->warp[1][i] * terms[i];
    }
    return point;
}

static inline double alignment_tone(const Alignment *alignment, double level) {
    double v = level - 128;
    return alignment->tone[0] + v * (alignment->tone[1] + v * alignment->tone[2] / 256);
}

/* Robust Gauss-Newton steps on every `stride`th pixel that is not `ignored`. Both planes are blurred alike,
 * and the alignment is right to about the width of that blur already. */
void alignment_refine(const Plane *fixed, const Plane *moving, const uint8_t *ignored, int stride,
                      Alignment *alignment);

#endif
