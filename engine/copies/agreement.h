/* Whether two thumbnails, laid over each other, show one and the same photograph. */
#ifndef GYRE_ENGINE_COPIES_AGREEMENT_H
#define GYRE_ENGINE_COPIES_AGREEMENT_H

#include "engine/copies/framing.h"

typedef struct {
    const Picture *still, *moving; /* the still one has the coarser pixels */
    Matrix homography;             /* from still to moving, in their own pixels */
    double growth;                 /* the area of a still pixel, in moving ones */
    const uint8_t *ignored;        /* for each still pixel */
    bool is_framed;                /* some are ignored */
    float noise;                   /* what compression may have changed, in grey levels */
} Overlay;

typedef struct {
    bool agrees;
    bool recoloured, marked, blurred;
    int sharper; /* 1 for the still one, -1 for the moving one, 0 if neither is blurred */
    int cleaner; /* likewise, the one without the marks */
    Framing framing;
} Agreement;

/* Fails only for want of memory. */
bool agreement_measure(const Overlay *overlay, Agreement *agreement);

#endif
