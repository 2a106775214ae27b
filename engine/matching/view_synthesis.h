/* Compares two images as other cameras would have seen them: from the side, or laid over each other. */
#ifndef GYRE_ENGINE_MATCHING_VIEW_SYNTHESIS_H
#define GYRE_ENGINE_MATCHING_VIEW_SYNTHESIS_H

#include "engine/matching/comparison.h"

typedef struct {
    Picture picture;
    View views[FEATURE_KINDS];
} Subject;

typedef struct {
    const GyreEngine *engine;
    ExtractSettings settings;
    Subject subjects[2];
} ImagePair;

void image_pair_free(ImagePair *pair);

/* Sets one of a subject's own views. */
GyreStatus image_pair_extract(ImagePair *pair, int subject, FeatureKind kind, GyreError *error);

/* One subject, squeezed along one direction as by a camera that leans over (Morel and Yu, ASIFT, 2009). */
typedef struct {
    int subject;
    FeatureKind kind;
    double tilt;      /* 1 leaves it as it is */
    double direction; /* in radians from the x axis; 0 for upright features */
    bool is_negative; /* with its contrast reversed, as between a thermal camera and an ordinary one */
    bool is_mirrored;
} SimulatedView;

/* Both give a comparison from A to B. */
GyreStatus compare_simulated(const ImagePair *pair, SimulatedView view, Comparison *comparison,
                             GyreError *error);

/* Lays the sharper image over the other by the homography of an earlier comparison, which `view` gave. SIFT
 * then sees two like views, finds many more matches, and places them without the bias of perspective. */
GyreStatus compare_rectified(const ImagePair *pair, const Comparison *earlier, SimulatedView view,
                             Comparison *comparison, GyreError *error);

#endif
