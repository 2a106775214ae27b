/* What laying two thumbnails over each other shows. rules/same_picture.h decides from it. Of two things,
 * the first belongs to the fixed thumbnail, which has the coarser pixels, and the second to the moving one.
 */
#ifndef GYRE_ENGINE_DUPLICATES_THUMBNAILS_EVIDENCE_H
#define GYRE_ENGINE_DUPLICATES_THUMBNAILS_EVIDENCE_H

#include "base/matrix.h"

/* Of blocks of 8 x 8 pixels, each of which may differ in brightness and a little in contrast. */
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
    int cleaner;     /* 1 if the fixed one has less contrast in the changed blocks, else -1 */
} BlockTally;

/* Cropping, resizing, flipping and quarter turns keep rows and columns straight, which a camera that was
 * lifted again never quite does. */
typedef struct {
    bool is_axis_aligned; /* rows and columns of one are rows and columns of the other */
    bool overhangs[2];    /* whether each reaches past the other */
    Matrix aligned_map;   /* the best axis-aligned map from the fixed thumbnail to the moving one */
} Framing;

typedef struct {
    BlockTally blocks;
    Framing framing;
    double magnification;     /* the length of a fixed pixel in moving ones, at full size */
    double noise;             /* what compression may have changed, in grey levels */
    double colour_difference; /* likewise in grey levels: the upper quartile over large patches */
    double extra_blur;        /* the variance by which the fixed one is more blurred; negative if less */
} Photometry;

/* Whether one's flat border lies over part of the other's picture, which then counts as not shared. */
typedef enum { COVER_NONE, COVER_BY_OWN, COVER_BY_OTHER } Cover;

/* The region of a thumbnail that the other does not overlap. Areas are in cells of 8 x 8 pixels. */
typedef struct {
    Cover cover;
    double shared, beyond;
    double in_border; /* of those beyond: in a flat border, or in lettering on it */
    double inked;     /* likewise: not of the border's colour */
    double busy;      /* likewise: with hardly a flat spot, as photos are and windows are not */
    int seams;        /* sides of the shared part that end in a step, as a pasted picture's do */
    int smooth_sides; /* ... and sides that are a line like any other, as a crop's are */
} Margin;

typedef struct {
    Margin margins[2];
    Photometry photometry;
    double nesting; /* the larger of the shares of each that lie within the other */
    bool have_same_size;
    bool have_borders; /* each lies on a flat ground, as drawings do */
} OverlayEvidence;

#endif
