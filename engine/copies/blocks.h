/* Two aligned planes compared block by block. Each block may differ in brightness and a little in contrast.
 */
#ifndef GYRE_ENGINE_COPIES_BLOCKS_H
#define GYRE_ENGINE_COPIES_BLOCKS_H

#include "engine/copies/plane.h"

typedef struct {
    int count;
    int textured;    /* those with more contrast than noise has */
    float misfit;    /* the textured ones' median difference, as a share of their contrast */
    int moved;       /* those that a small shift would fit much better: parallax, or something in motion */
    int changed;     /* those that differ far more than the others do */
    int off_tone;    /* those whose brightness is not what the rest would lead one to expect */
    float one_sided; /* of the changed blocks' large differences, the share that has the commoner sign */
    float solid;     /* ... and the share that lies in blobs, not strokes */
    float pattern;   /* the correlation of the blocks' mean levels; 1 if both are even */
    int cleaner;     /* 1 if the first plane has less contrast in the changed blocks, else -1 */
} BlockTally;

/* The second is NaN where there is nothing to compare. */
BlockTally blocks_compare(const Plane *first, const Plane *second, float noise);

#endif
