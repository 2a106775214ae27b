#include "cli/pair_sets.h"

#include "base/memory.h"
#include "cli/output/fields.h"

#include <stdlib.h>
#include <string.h>

static bool add_member(PairSets *sets, const GyrePair *pair, const GyreFile *file) {
    if (!array_reserve(&sets->places, &sets->place_capacity, file->image + 1, sizeof *sets->places) ||
        !array_reserve(&sets->members, &sets->capacity, sets->count + 1, sizeof *sets->members)) {
        return false;
    }
    while (sets->place_count <= file->image) {
        sets->places[sets->place_count++] = 0;
    }
    if (sets->places[file->image] == 0) {
        char *path = strdup(file->path);
        if (path == NULL) {
            return false;
        }
        sets->members[sets->count++] =
            (SetMember){pair->set, pair->kind, path, 0, file->image, file->width, file->height};
        sets->places[file->image] = (uint32_t)sets->count;
    }
    sets->members[sets->places[file->image] - 1].pairs++;
    return true;
}

bool pair_sets_add(PairSets *sets, const GyrePair *pair) {
    return add_member(sets, pair, pair->a) && add_member(sets, pair, pair->b);
}

static int compare_members(const void *first, const void *second) {
    const SetMember *a = first;
    const SetMember *b = second;
    return a->set != b->set ? ORDER(a->set, b->set) : strcmp(a->path, b->path);
}

void pair_sets_sort(PairSets *sets) {
    array_sort(sets->members, sets->count, sizeof *sets->members, compare_members);
}

void pair_sets_free(PairSets *sets) {
    for (size_t i = 0; i < sets->count; i++) {
        free(sets->members[i].path);
    }
    free(sets->members);
    free(sets->places);
}

size_t pair_sets_end(const PairSets *sets, size_t start) {
    size_t end = start;
    while (end < sets->count && sets->members[end].set == sets->members[start].set) {
        end++;
    }
    return end;
}

void record_set(Records *records, const PairSets *sets, size_t start) {
    record_integer(records, "set", (int64_t)sets->members[start].set);
    record_text(records, "kind", KIND_NAMES[sets->members[start].kind]);
    record_open(records, "images", '[');
    for (size_t i = start, end = pair_sets_end(sets, start); i < end; i++) {
        record_open(records, NULL, '{');
        record_id(records, "id", sets->members[i].image);
        record_path(records, "path", sets->members[i].path);
        record_integer(records, "width", sets->members[i].width);
        record_integer(records, "height", sets->members[i].height);
        record_integer(records, "pairs", (int64_t)sets->members[i].pairs);
        record_close(records, '}');
    }
    record_close(records, ']');
}
