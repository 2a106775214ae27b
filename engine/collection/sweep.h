/* What the jobs over a whole collection share: finding each image's neighbours, and examining many pairs. */
#ifndef GYRE_ENGINE_COLLECTION_SWEEP_H
#define GYRE_ENGINE_COLLECTION_SWEEP_H

#include "engine/matching/comparison.h"
#include "engine/search/word_search.h"
#include "engine/team/errands.h"
#include "index/links.h"

/* Two images that may be related, the lower number first. */
typedef struct {
    LinkEnds ends;
    float score;
} Candidate;

typedef struct {
    Candidate *items;
    size_t count, capacity;
} Candidates;

static inline LinkEnds ends_of(ImageId one, ImageId other) {
    return one < other ? (LinkEnds){one, other} : (LinkEnds){other, one};
}

GyreStatus candidates_append(Candidates *candidates, ImageId one, ImageId other, float score,
                             GyreError *error);

/* By their ends, keeping each pair once, with its best score. */
void candidates_sort(Candidates *candidates);

/* The highest first. */
void candidates_sort_by_score(Candidates *candidates);

/* A checksum of the settings that findings depend on, and of one number more. */
int64_t sweep_settings(const Sweep *sweep, size_t number);

typedef struct {
    Effort effort;
    bool mirrors;
    size_t count;          /* for each image, at most */
    float least_agreement; /* as from word_search_agreement */
} Neighbourhood;

/* Appends the neighbours of the next images after `*last_image`, and moves that on. It is at the catalog's
 * limit less one when all are done. */
GyreStatus sweep_neighbours(const Sweep *sweep, const Neighbourhood *wanted, ImageId *last_image,
                            Candidates *candidates, GyreError *error);

/* Runs the task on the ends of each candidate that `links` does not have yet. Its output is one field with
 * the finding, or nothing if that is not worth keeping. */
GyreStatus sweep_examine(const Sweep *sweep, const Candidates *candidates, Task *task, Links *links,
                         GyreError *error);

/* Saves the links, also after a stop, and returns the first failure. */
GyreStatus sweep_save(const Sweep *sweep, Links *links, GyreStatus status, GyreError *error);

/* Of its best features, up to `most`. */
GyreStatus sweep_view(const Sweep *sweep, ImageId image, int most, View *view, GyreError *error);

/* Whether the first image's content sorts after the second's. Comparing in the order of their contents makes
 * a finding the same however the index was built. */
GyreStatus sweep_is_reversed(const Sweep *sweep, LinkEnds ends, bool *is_reversed, GyreError *error);

#endif
