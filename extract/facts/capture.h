/* With what, when and where a photo was taken, as far as its facts say. */
#ifndef GYRE_EXTRACT_FACTS_CAPTURE_H
#define GYRE_EXTRACT_FACTS_CAPTURE_H

#include "extract/facts/facts.h"

typedef struct {
    uint64_t optics;     /* shared by one camera and lens at one zoom; 0 if it names no camera */
    double focal_length; /* in the image's pixels, or 0 */
    double time;         /* in seconds on the camera's clock, or 0 */
    bool has_place;
    double latitude, longitude; /* in degrees */
    double altitude;            /* in metres, or 0 */
} Capture;

Capture capture_of(const Facts *facts, int width, int height);

#endif
