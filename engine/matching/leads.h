/* Where a small thing may be in a large photo. The index has only a few features of it there, too few to
 * agree on a geometry. But one match is enough to propose a place, and the thumbnails show whether the
 * colours fit. */
#ifndef GYRE_ENGINE_MATCHING_LEADS_H
#define GYRE_ENGINE_MATCHING_LEADS_H

#include "engine/matching/view.h"
#include "extract/picture.h"

typedef struct {
    const View *view;
    const Picture *thumbnail;
} Pictured;

typedef struct {
    Matrix to_whole;    /* from the part's pixels */
    double correlation; /* of the colours there; -1 if there is no lead */
} Lead;

/* Whether the part's outline is a small share of the whole. */
bool is_small_part(const Matrix *to_whole, const Features *part, const Features *whole);

GyreStatus lead_find(CpuLevel level, Pictured part, Pictured whole, Lead *lead, GyreError *error);

#endif
