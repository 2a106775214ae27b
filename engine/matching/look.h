/* A large photo is shrunk before it is indexed, which leaves few features on a small thing in it. Where there
 * is a lead, a second look extracts that part of the file again at its own size, and settles the question. */
#ifndef GYRE_ENGINE_MATCHING_LOOK_H
#define GYRE_ENGINE_MATCHING_LOOK_H

#include "engine/matching/comparison.h"
#include "engine/matching/leads.h"

typedef struct {
    bool is_in_a;        /* B is the part */
    ViewReading reading; /* of A */
    Matrix to_whole;
    double promise; /* 0 if there is nothing to look at */
} Look;

/* Whether its file has more to show than its features do. Only the size of `image` is read. */
bool look_can_enlarge(const GyreEngine *engine, const Features *image);

/* The two ways to a lead. `is_whole` says of A, and then of B, whether it may be looked into. */
Look look_from_comparison(const Comparison *comparison, const Features *a, const Features *b,
                          const bool is_whole[2]);
GyreStatus look_from_thumbnails(CpuLevel level, const Pictured images[2], const bool is_whole[2], Look *look,
                                GyreError *error);

/* The image that is looked into: a box of a file. */
typedef struct {
    const ImageFile *file;
    GyreBox box;
    int width, height;
} WholeImage;

/* Replaces the comparison of A with B if the look has something to say. */
GyreStatus look_take(const GyreEngine *engine, const Look *look, Pictured part, const WholeImage *whole,
                     Comparison *comparison, GyreError *error);

/* A box of a file as the index would hold it. */
typedef struct {
    View view; /* with no histograms if the file does not decode */
    Picture thumbnail;
} IndexedView;

/* Fails only for want of memory. */
GyreStatus indexed_view_new(const GyreEngine *engine, const ImageFile *file, GyreBox box, IndexedView *result,
                            GyreError *error);
void indexed_view_free(IndexedView *indexed);

#endif
