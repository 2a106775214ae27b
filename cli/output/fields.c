#include "cli/output/fields.h"

#include "base/error.h"
#include "base/memory.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

void record_match(Records *records, const GyreMatch *match) {
    record_boolean(records, "verified", match->verified);
    record_integer(records, "inliers", (int64_t)match->inlier_count);
    record_number(records, "distance", match->verified ? match->distance : NAN);
    record_boolean(records, "mirrored", match->mirrored);
    record_number(records, "overlap", match->overlap);
    record_numbers(records, "homography", match->homography, 9);
}

/* A table has room for the first outline only. */
static void record_outlines(Records *records, const GyreHit *hit) {
    bool has_any = hit->outline_count > 0;
    record_text(records, "corners_in", !has_any ? "" : hit->outlines_in_query ? "query" : "image");
    if (records->format != FORMAT_JSON) {
        for (int corner = 0; corner < 4; corner++) {
            record_numbers(records, NULL, has_any ? hit->outlines[0].corners[corner] : NULL, 2);
        }
        return;
    }
    record_open(records, "corners", '[');
    for (size_t i = 0; i < hit->outline_count; i++) {
        record_open(records, NULL, '[');
        for (int corner = 0; corner < 4; corner++) {
            record_open(records, NULL, '[');
            record_number(records, NULL, hit->outlines[i].corners[corner][0]);
            record_number(records, NULL, hit->outlines[i].corners[corner][1]);
            record_close(records, ']');
        }
        record_close(records, ']');
    }
    record_close(records, ']');
    record_integer(records, "width", hit->file->width);
    record_integer(records, "height", hit->file->height);
}

void record_key(Records *records, const GyreFile *file) {
    record_optional_text(records, "key", file->key);
    record_optional_text(records, "view", file->view);
    record_optional_json(records, "data", file->data);
}

void record_hit(Records *records, const char *query, const GyreHit *hit) {
    record_path(records, "query", query);
    record_path(records, "image", hit->file->path);
    record_id(records, "id", hit->file->image);
    record_integer(records, "rank", (int64_t)hit->rank);
    record_number(records, "score", hit->score);
    record_number(records, "hue_distance", hit->hue_distance);
    record_match(records, hit->match);
    record_outlines(records, hit);
    record_key(records, hit->file);
}

/* In the order of their bits. */
static const char *const RELATION_NAMES[] = {"same bytes", "same pixels",  "embedded", "mirrored",  "rotated",
                                             "cropped",    "recoloured",   "resized",  "distorted", "marked",
                                             "blurred",    "recompressed", "similar"};

const char *relation_name(unsigned relations) {
    size_t bit = relations != 0 ? (size_t)__builtin_ctz(relations) : 0;
    return relations == 0 ? "original" : bit < COUNT_OF(RELATION_NAMES) ? RELATION_NAMES[bit] : "changed";
}

/* A dash or an underscore does for a space. */
static bool is_named(const char *name, const char *typed, size_t length) {
    bool is_same = strlen(name) == length;
    for (size_t i = 0; is_same && i < length; i++) {
        is_same = name[i] == (typed[i] == '-' || typed[i] == '_' ? ' ' : typed[i]);
    }
    return is_same;
}

GyreStatus relations_parse(const char *names, unsigned *relations, GyreError *error) {
    for (size_t length; *names != '\0'; names += length + (names[length] == ',')) {
        length = strcspn(names, ",");
        size_t bit = 0;
        while (bit < COUNT_OF(RELATION_NAMES) && !is_named(RELATION_NAMES[bit], names, length)) {
            bit++;
        }
        if (bit == COUNT_OF(RELATION_NAMES)) {
            return FAIL(error, GYRE_ERROR_ARGUMENT, "there is no relation '%.*s'; use one of " RELATION_WORDS,
                        (int)length, names);
        }
        *relations |= 1U << bit;
    }
    return GYRE_OK;
}

void record_file(Records *records, const GyreFile *file) {
    record_id(records, "id", file->image);
    record_path(records, "path", file->path);
    record_integer(records, "width", file->width);
    record_integer(records, "height", file->height);
    record_integer(records, "bytes", (int64_t)file->bytes);
    if (records->format == FORMAT_JSON && file->key != NULL) {
        record_key(records, file);
    }
}

const char *const CHOICE_NAMES[] = {"none", "first", "keep", "drop", "apart", NULL};

static void record_review(Records *records, const GyreReview *review) {
    char companions[24];
    snprintf(companions, sizeof companions, "%.0" PRIx64, review->companions);
    record_text(records, "content", review->content);
    record_text(records, "choice", CHOICE_NAMES[review->choice]);
    record_text(records, "other", review->other);
    record_text(records, "tie", review->tie != NULL ? review->tie : "");
    record_boolean(records, "can_be_first", review->can_be_first);
    record_boolean(records, "raw", review->is_raw);
    record_text(records, "companions", companions);
    record_integer(records, "modified", review->modified);
    record_text(records, "taken", review->taken != NULL ? review->taken : "");
    record_numbers(records, "to_first", review->to_first, 9);
}

void record_member(Records *records, const GyreMember *member) {
    record_file(records, member->file);
    record_text(records, "relation", relation_name(member->relations));
    record_boolean(records, "surplus", member->surplus);
    record_text(records, "reason", member->reason);
    if (records->format == FORMAT_JSON) {
        record_open(records, "relations", '[');
        for (unsigned left = member->relations; left != 0; left &= left - 1) {
            record_text(records, NULL, relation_name(left));
        }
        record_close(records, ']');
    }
    if (member->review != NULL) {
        record_review(records, member->review);
    }
}

void record_group(Records *records, const GyreGroup *group) {
    record_open(records, "images", '[');
    for (size_t i = 0; i < group->count; i++) {
        record_open(records, NULL, '{');
        record_member(records, group->members[i]);
        record_close(records, '}');
    }
    record_close(records, ']');
}

const char *const KIND_NAMES[] = {"", "panorama", "flat", "scene", "burst", NULL};

void record_pair(Records *records, const GyrePair *pair) {
    record_path(records, "a", pair->a->path);
    record_path(records, "b", pair->b->path);
    record_id(records, "a_id", pair->a->image);
    record_id(records, "b_id", pair->b->image);
    record_number(records, "score", pair->score);
    record_integer(records, "set", (int64_t)pair->set);
    record_match(records, pair->match);
    record_text(records, "kind", KIND_NAMES[pair->kind]);
    record_integer(records, "mosaic", pair->a_pose != NULL ? (int64_t)pair->a_pose->mosaic : 0);
    if (records->format == FORMAT_JSON && (pair->a->key != NULL || pair->b->key != NULL)) {
        record_optional_text(records, "a_key", pair->a->key);
        record_optional_text(records, "b_key", pair->b->key);
        record_optional_json(records, "a_data", pair->a->data);
        record_optional_json(records, "b_data", pair->b->data);
    }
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

void record_warnings(Records *records, const Packet *warnings) {
    record_open(records, "warnings", '[');
    for (Bytes rest = packet_bytes(warnings); rest.size > 0;) {
        record_text(records, NULL, bytes_take(&rest).start);
    }
    record_close(records, ']');
}
