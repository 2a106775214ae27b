#include "engine/tidy/plan.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "engine/duplicates/duplicates.h"
#include "engine/duplicates/folder_context.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct {
    Moves surplus;
    bool lacks_memory;
} Gathering;

static bool take_group(void *user, const GyreGroup *group) {
    Gathering *gathering = user;
    const GyreMember *first = group->members[0];
    for (size_t i = 1; !gathering->lacks_memory && i < group->count; i++) {
        const GyreMember *member = group->members[i];
        if (member->surplus) {
            Move move = {.keeper = strdup(first->file->path), .facts.st_size = (off_t)member->file->bytes};
            move.from = move.keeper != NULL ? strdup(member->file->path) : NULL;
            content_hash_parse(member->review->content, &move.hash);
            content_hash_parse(first->review->content, &move.keeper_hash);
            snprintf(move.reason, sizeof move.reason, "%s", member->reason);
            gathering->lacks_memory = moves_append(&gathering->surplus, move, NULL) != GYRE_OK;
        }
    }
    return !gathering->lacks_memory;
}

static size_t folder_length(const char *path) {
    return (size_t)(basename(path) - path);
}

static int compare_heads(const char *a, size_t a_length, const char *b, size_t b_length) {
    int order = memcmp(a, b, min_size(a_length, b_length));
    return order != 0 ? order : ORDER(a_length, b_length);
}

/* By folder, and then by the name up to its last dot. */
static int compare_families(const char *a, const char *b) {
    int order = compare_heads(a, folder_length(a), b, folder_length(b));
    a = basename(a);
    b = basename(b);
    return order != 0 ? order : compare_heads(a, name_stem_length(a), b, name_stem_length(b));
}

static int compare_moves(const void *first, const void *second) {
    const char *a = ((const Move *)first)->from;
    const char *b = ((const Move *)second)->from;
    int order = compare_families(a, b);
    return order != 0 ? order : strcmp(a, b);
}

/* The surplus files of one name, and all that is named like them in their folder. */
typedef struct {
    Move *moves;
    size_t count;
    const FileRecord *names;
    size_t name_count;
} Family;

static bool is_moving(const Family *family, const char *name) {
    for (size_t i = 0; i < family->count; i++) {
        if (strcmp(basename(family->moves[i].from), name) == 0) {
            return true;
        }
    }
    return false;
}

/* The name of a part of its shot that would stay behind alone, or NULL. */
static const char *find_stranded(const Family *family, const Move *move) {
    const char *own = basename(move->from);
    for (size_t i = 0; compare_families(move->from, move->keeper) != 0 && i < family->name_count; i++) {
        const char *name = family->names[i].path;
        if (name_kind(name) != KIND_SIDECAR && name_stem_length(name) == name_stem_length(own) &&
            (name_kind(name) == KIND_RAW_OR_VIDEO || name_kind(own) == KIND_RAW_OR_VIDEO) &&
            !is_moving(family, name)) {
            return name;
        }
    }
    return NULL;
}

/* One that a staying file shares stays with that. */
static bool goes_along(const Family *family, const char *sidecar) {
    size_t moving = 0;
    size_t staying = 0;
    for (size_t i = 0; i < family->count; i++) {
        moving = max_size(moving, name_claim(sidecar, basename(family->moves[i].from)));
    }
    for (size_t i = 0; i < family->name_count; i++) {
        const char *name = family->names[i].path;
        if (name_kind(name) != KIND_SIDECAR && !is_moving(family, name)) {
            staying = max_size(staying, name_claim(sidecar, name));
        }
    }
    return moving > staying;
}

static GyreStatus add_sidecar(const char *beside, const char *prefix, const char *name, Moves *batch,
                              GyreError *error) {
    Move move = {.is_sidecar = true, .reason = "sidecar"};
    if (asprintf(&move.from, "%.*s%s%s", (int)folder_length(beside), beside, prefix, name) < 0) {
        return FAIL_MEMORY(error);
    }
    if (lstat(move.from, &move.facts) != 0 || S_ISDIR(move.facts.st_mode)) {
        free(move.from);
        return GYRE_OK;
    }
    return moves_append(batch, move, error);
}

/* Takes the paths out of the family. */
static GyreStatus fill_batch(const Family *family, Moves *batch, GyreError *error) {
    const char *first = family->moves[0].from;
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < family->name_count; i++) {
        const char *name = family->names[i].path;
        if (name_kind(name) == KIND_SIDECAR && !is_moving(family, name) && goes_along(family, name)) {
            status = add_sidecar(first, "", name, batch, error);
        }
    }
    /* A Mac keeps a file's tags in this one, on a drive that has no room for them. */
    for (size_t i = 0; status == GYRE_OK && i < family->count; i++) {
        status = add_sidecar(first, "._", basename(family->moves[i].from), batch, error);
    }
    for (size_t i = 0; status == GYRE_OK && i < family->count; i++) {
        status = moves_append(batch, family->moves[i], error);
        family->moves[i] = (Move){0};
    }
    return status;
}

static int compare_in_batch(const void *first, const void *second) {
    const Move *a = first;
    const Move *b = second;
    return a->is_sidecar != b->is_sidecar ? ORDER(a->is_sidecar, b->is_sidecar) : strcmp(a->from, b->from);
}

static GyreStatus plan_family(const Observer *observer, const FileList *names, Family family,
                              Batches *batches, GyreError *error) {
    const char *name = basename(family.moves[0].from);
    char stem[NAME_MAX + 2];
    snprintf(stem, sizeof stem, "%.*s.", (int)name_stem_length(name), name);
    for (size_t i = file_list_place(names, stem);
         i < names->count && strncmp(names->items[i].path, stem, strlen(stem)) == 0; i++) {
        family.names = family.name_count++ == 0 ? &names->items[i] : family.names;
    }
    for (size_t i = 0; i < family.count; i++) {
        const char *stranded = find_stranded(&family, &family.moves[i]);
        if (stranded != NULL) {
            observer_warn(observer, "left '%s': it belongs with '%s', which stays", family.moves[i].from,
                          stranded);
            return GYRE_OK;
        }
    }
    Moves *batch = batches_append(batches);
    if (batch == NULL) {
        return FAIL_MEMORY(error);
    }
    GyreStatus status = fill_batch(&family, batch, error);
    array_sort(batch->items, batch->count, sizeof(Move), compare_in_batch);
    return status;
}

static GyreStatus form_batches(const Observer *observer, Moves *surplus, Batches *batches, GyreError *error) {
    array_sort(surplus->items, surplus->count, sizeof(Move), compare_moves);
    char folder[PATH_MAX] = "";
    FileList names = {0};
    GyreStatus status = GYRE_OK;
    for (size_t start = 0, end = 0; status == GYRE_OK && start < surplus->count; start = end) {
        const char *path = surplus->items[start].from;
        while (end < surplus->count && compare_families(path, surplus->items[end].from) == 0) {
            end++;
        }
        if (compare_heads(folder, strlen(folder), path, folder_length(path)) != 0) {
            snprintf(folder, sizeof folder, "%.*s", (int)folder_length(path), path);
            file_list_free(&names);
            status = folder_list_names(folder, &names, error);
        }
        Family family = {.moves = &surplus->items[start], .count = end - start};
        status = status == GYRE_OK ? plan_family(observer, &names, family, batches, error) : status;
    }
    file_list_free(&names);
    return status;
}

GyreStatus tidy_plan(GyreIndex *index, const GyreTidyOptions *options, Batches *batches, GyreError *error) {
    *batches = (Batches){0};
    Gathering gathering = {0};
    Request request = {
        .scope = options->scope, .with_opaque = true, .with_reviews = true, .trusts_stamps = options->apply};
    GyreStatus status = duplicates_within(index, &request, take_group, &gathering, error);
    status = gathering.lacks_memory ? FAIL_MEMORY(error) : status;
    status = status == GYRE_OK ? form_batches(&index->engine->observer, &gathering.surplus, batches, error)
                               : status;
    moves_free(&gathering.surplus);
    return status;
}
