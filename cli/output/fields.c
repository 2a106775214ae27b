#include "cli/output/fields.h"

#include <math.h>

void record_match(Records *records, const GyreMatch *match) {
    record_boolean(records, "verified", match->verified);
    record_integer(records, "inliers", (int64_t)match->inlier_count);
    record_number(records, "distance", match->verified ? match->distance : NAN);
    record_boolean(records, "mirrored", match->mirrored);
    record_number(records, "overlap", match->overlap);
    record_numbers(records, "homography", match->homography, 9);
}

void record_hit(Records *records, const char *query, const GyreHit *hit) {
    record_path(records, "query", query);
    record_path(records, "image", hit->path);
    record_integer(records, "rank", (int64_t)hit->rank);
    record_number(records, "score", hit->score);
    record_number(records, "hue_distance", hit->hue_distance);
    record_match(records, hit->match);
}

void record_info(Records *records, const GyreInfo *info) {
    record_integer(records, "images", (int64_t)info->images);
    record_integer(records, "distinct_images", (int64_t)info->distinct_images);
    record_integer(records, "features", (int64_t)info->features);
    record_integer(records, "words", (int64_t)info->words);
    record_integer(records, "bytes", (int64_t)info->bytes);
    record_integer(records, "format_version", info->format_version);
}

void record_changes(Records *records, const GyreChanges *changes) {
    record_integer(records, "added", (int64_t)changes->added);
    record_integer(records, "updated", (int64_t)changes->updated);
    record_integer(records, "moved", (int64_t)changes->moved);
    record_integer(records, "unchanged", (int64_t)changes->unchanged);
    record_integer(records, "removed", (int64_t)changes->removed);
    record_integer(records, "skipped", (int64_t)changes->skipped);
    record_integer(records, "damaged", (int64_t)changes->damaged);
    record_integer(records, "unsupported", (int64_t)changes->unsupported);
}
