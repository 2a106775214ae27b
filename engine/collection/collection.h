/* What the jobs over a whole collection share: candidate pairs, and examining many of them. */
#ifndef GYRE_ENGINE_COLLECTION_COLLECTION_H
#define GYRE_ENGINE_COLLECTION_COLLECTION_H

#include "base/ranking.h"
#include "engine/matching/comparison.h"
#include "engine/task_table.h"
#include "index/links.h"

/* Two images that may be related, the lower number first. */
typedef struct {
    LinkEnds ends;
    float score;
} CandidatePair;

typedef struct {
    CandidatePair *items;
    size_t count, capacity;
} CandidatePairs;

static inline LinkEnds ends_of(ImageId one, ImageId other) {
    return one < other ? (LinkEnds){one, other} : (LinkEnds){other, one};
}

GyreStatus candidates_append(CandidatePairs *candidates, ImageId one, ImageId other, float score,
                             GyreError *error);

/* By their ends, keeping each pair once, with its best score. */
void candidates_sort(CandidatePairs *candidates);

/* The highest first. */
void candidates_sort_by_score(CandidatePairs *candidates);

/* A checksum of the settings that findings depend on, and of one number more. */
int64_t collection_settings(const Collection *collection, size_t number);

/* Runs the task on the ends of each candidate that `links` does not have yet. Its result is the finding,
 * which is added unless `is_kept` is given and says no. */
GyreStatus collection_examine(const Collection *collection, const CandidatePairs *candidates,
                              const Task *task, bool (*is_kept)(const void *finding), Links *links,
                              GyreError *error);

/* Saves the links, also after a stop, and returns the first failure. */
GyreStatus collection_save(const Collection *collection, Links *links, GyreStatus status, GyreError *error);

/* Of its best features, up to `most`. */
GyreStatus collection_view(const Collection *collection, ImageId image, int most, View *view,
                           GyreError *error);

/* Whether the first image's content sorts after the second's. Comparing in the order of their contents makes
 * a finding the same however the index was built. */
GyreStatus collection_is_reversed(const Collection *collection, LinkEnds ends, bool *is_reversed,
                                  GyreError *error);

#endif
