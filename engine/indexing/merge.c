#include "engine/indexing/merge.h"

#include "base/error.h"
#include "base/memory.h"
#include "index/details.h"
#include "index/feature_rows.h"
#include "index/places.h"
#include "index/shards.h"
#include "index/upkeep.h"
#include "index/walk_rules.h"

#include <stdlib.h>
#include <string.h>

enum { FILES_BETWEEN_CATCHING_UP = 1024 };

typedef struct {
    GyreIndex *index;
    Store *source;
    bool is_salvage, is_source_damaged;
} Merge;

static GyreStatus copy_image(Merge *merge, ImageId from, const ImageRecord *record, ImageId *to,
                             GyreError *error) {
    Database *source = merge->source->database;
    Analysis analysis = {.colour = record->colour, .decoding.origin = record->origin};
    GyreStatus status = feature_rows_get(source, from, FEATURES_ORIENTED, &analysis.features, error);
    if (status == GYRE_OK) {
        status = feature_rows_get(source, from, FEATURES_UPRIGHT, &analysis.upright, error);
    }
    if (status == GYRE_OK) {
        status = images_thumbnail(source, from, &analysis.thumbnail, &analysis.thumbnail_size, error);
    }
    status = status == GYRE_OK ? feature_rows_are_compact(source, from, &analysis.is_compact, error) : status;
    merge->is_source_damaged = status == GYRE_ERROR_FORMAT;
    if (status == GYRE_OK) {
        status = details_salvage(source, from, &analysis, error);
    }
    if (status == GYRE_OK) {
        status = images_add(merge->index->store->database, &record->hash, &analysis, to, error);
    }
    analysis_free(&analysis);
    return status;
}

static GyreStatus copy_key(Merge *merge, const char *label, GyreError *error) {
    Database *database = merge->index->store->database;
    KeyRecord record;
    GyreStatus status = keys_load(merge->source->database, label, &record, error);
    if (status == GYRE_ERROR_FORMAT && merge->is_salvage) {
        observer_warn(merge->index->store->observer,
                      "dropped the data of '%s', which were damaged; put them again", label);
        status = GYRE_OK;
    }
    status = status == GYRE_OK && record.data != NULL ? keys_set_data(database, label, record.data, error)
                                                      : status;
    status = status == GYRE_OK ? keys_set_source(database, label, record.source, error) : status;
    key_record_free(&record);
    return status;
}

/* Where both have the path with other content, the file that was modified later wins. */
static GyreStatus merge_file(Merge *merge, FileRecord file, const FileRecord *known, GyreError *error) {
    GyreIndex *index = merge->index;
    ImageRecord record;
    ImageId from = file.image;
    GyreStatus status = images_record(merge->source->database, from, &record, error);
    merge->is_source_damaged = status == GYRE_ERROR_FORMAT;
    if (status == GYRE_OK) {
        status = images_find(index->store->database, &record.hash, &file.image, error);
    }
    if (status != GYRE_OK) {
        return status;
    }
    bool is_conflict = known != NULL && known->image != file.image;
    if (is_conflict) {
        observer_warn(&index->engine->observer,
                      "'%s' has other content in '%s'; kept the one that was modified later", file.path,
                      merge->source->name);
    }
    bool is_keyed = is_key_label(file.path);
    if (known != NULL && ((!is_conflict && !is_keyed) || known->stamp.modified >= file.stamp.modified)) {
        index->changes.unchanged++;
        return GYRE_OK;
    }

    status = file.image == 0 ? copy_image(merge, from, &record, &file.image, error) : GYRE_OK;
    status = status == GYRE_OK && is_keyed ? copy_key(merge, file.path, error) : status;
    index->changes.added += status == GYRE_OK && known == NULL;
    index->changes.updated += status == GYRE_OK && known != NULL;
    return status == GYRE_OK ? files_put(index->store->database, &file, error) : status;
}

static GyreStatus merge_files(Merge *merge, const FileList *files, MergeMode mode, GyreError *error) {
    Store *store = merge->index->store;
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < files->count; i++) {
        const FileRecord *file = &files->items[i];
        if (is_key_label(file->path) ? store->sharding.number > 0
                                     : !sharding_takes_file(&store->sharding, file->stamp.size)) {
            continue;
        }
        FileList known = {0};
        merge->is_source_damaged = false;
        status = files_within(store->database, file->path, &known, error);
        if (status == GYRE_OK) {
            status = merge_file(merge, *file, file_list_find(&known, file->path), error);
        }
        file_list_free(&known);
        if (merge->is_source_damaged && mode == MERGE_SALVAGE) {
            observer_warn(store->observer,
                          "dropped '%s', whose features were damaged; add it again with `gyre index`",
                          file->path);
            merge->index->changes.removed++;
            status = GYRE_OK;
        }
        status = status == GYRE_OK ? store_step(store, "merging", i + 1, files->count, error) : status;
        status = status == GYRE_OK && (i + 1) % FILES_BETWEEN_CATCHING_UP == 0 && mode == MERGE_WHOLE
                     ? upkeep_catch_up(store, error)
                     : status;
    }
    return status;
}

static GyreStatus merge_rules(Store *to, Database *from, const RelocationRoot *relocation, GyreError *error) {
    (void)relocation;
    WalkRules rules;
    WalkRules own = {0};
    GyreStatus status = walk_rules_load(from, &rules, error);
    status = status == GYRE_OK ? walk_rules_load(to->database, &own, error) : status;
    for (size_t i = 0; status == GYRE_OK && i < rules.patterns.count; i++) {
        status = walk_rules_add_pattern(to->database, rules.patterns.items[i].path, error);
    }
    if (status == GYRE_OK && own.least_bytes == 0) {
        status = walk_rules_set_least_bytes(to->database, rules.least_bytes, error);
    }
    walk_rules_free(&rules);
    walk_rules_free(&own);
    return status;
}

static GyreStatus merge_places(Store *to, Database *from, const RelocationRoot *relocation,
                               GyreError *error) {
    Places places;
    GyreStatus status = places_load(from, relocation, &places, error);
    status = status == GYRE_OK ? places_add(to->database, &places, error) : status;
    places_free(&places);
    return status;
}

static GyreStatus merge_opaque_files(Store *to, Database *from, const RelocationRoot *relocation,
                                     GyreError *error) {
    OpaqueFiles files = {0};
    GyreStatus status = opaque_append_all(from, relocation, &files, error);
    status = status == GYRE_OK ? opaque_merge(to->database, &to->sharding, &files, error) : status;
    opaque_free(&files);
    return status;
}

static GyreStatus merge_decisions(Store *to, Database *from, const RelocationRoot *relocation,
                                  GyreError *error) {
    Decisions decisions;
    GyreStatus status = decisions_load(from, relocation, &decisions, error);
    status = status == GYRE_OK ? decisions_merge(to->database, &decisions, error) : status;
    decisions_free(&decisions);
    return status;
}

/* All that is neither an image nor derived. */
static GyreStatus merge_records(const Merge *merge, const RelocationRoot *relocation, MergeMode mode,
                                GyreError *error) {
    static const struct {
        GyreStatus (*merge)(Store *to, Database *from, const RelocationRoot *relocation, GyreError *error);
        const char *loss;
    } parts[] = {{merge_places, "the list of folders and links; name the folders to `gyre index` again"},
                 {merge_rules, "the list of excludes; give them to `gyre index` again"},
                 {merge_opaque_files, "the list of videos; run `gyre index` again"},
                 {merge_decisions, "the decisions about duplicates; review those again before you tidy"}};
    Store *store = merge->index->store;
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < COUNT_OF(parts); i++) {
        status = parts[i].merge(store, merge->source->database, relocation, error);
        if (status == GYRE_ERROR_FORMAT && mode == MERGE_SALVAGE) {
            observer_warn(store->observer, "dropped what was damaged: %s", parts[i].loss);
            status = GYRE_OK;
        }
    }
    return status;
}

static GyreStatus list_files(Store *source, FileList *files, RelocationRoot *relocation, GyreError *error) {
    GyreStatus status = store_hold_view(source, error);
    if (status == GYRE_OK) {
        status = files_all(source->database, files, error);
    }
    /* Without its record of where it was, the paths stay as they are. */
    if (status == GYRE_OK &&
        relocation_load(source, source->database, relocation, error) == GYRE_ERROR_MEMORY) {
        status = GYRE_ERROR_MEMORY;
    }
    for (size_t i = 0; status == GYRE_OK && i < files->count; i++) {
        status = relocation_follow(relocation, &files->items[i].path, error);
    }
    return status;
}

static GyreStatus merge_store(GyreIndex *index, Store *source, MergeMode mode, GyreError *error) {
    Merge merge = {.index = index, .source = source, .is_salvage = mode == MERGE_SALVAGE};
    FileList files = {0};
    RelocationRoot relocation = {0};
    GyreStatus status = list_files(source, &files, &relocation, error);
    status = status == GYRE_OK ? merge_records(&merge, &relocation, mode, error) : status;
    status = status == GYRE_OK ? merge_files(&merge, &files, mode, error) : status;
    relocation_free(&relocation);
    file_list_free(&files);
    return status;
}

GyreStatus merge_salvage(GyreIndex *index, const Store *damaged, GyreError *error) {
    Store source = *damaged;
    GyreStatus status = store_connect_reader(damaged, &source.database, error);
    status = status == GYRE_OK ? merge_store(index, &source, MERGE_SALVAGE, error) : status;
    database_close(source.database);
    return status;
}

static bool is_same_index(const Store *a, const Store *b) {
    return strcmp(a->path, b->path) == 0 ||
           (a->sharding.count > 0 && a->sharding.identity == b->sharding.identity);
}

GyreStatus merge_index(GyreIndex *index, const char *path, MergeMode mode, GyreError *error) {
    const GyreEngine *engine = index->engine;
    Store *source;
    StoreSet stores = {0};
    GyreStatus status =
        mode == MERGE_PORTION
            ? store_open_exclusive(path, engine->level, engine->threads, &engine->observer, &source, error)
            : store_open(path, DATABASE_READ, engine->level, engine->threads, &engine->observer, &source,
                         error);
    if (status == GYRE_OK && !is_same_index(source, index->store)) {
        status = store_set_open(source, &stores, error);
    } else if (status == GYRE_OK && index->store->sharding.number == 0) {
        observer_warn(&engine->observer, "skipped '%s': it is the index that the others are added to", path);
    }
    for (size_t i = 0; status == GYRE_OK && i < stores.count; i++) {
        status = merge_store(index, stores.items[i], mode, error);
    }
    store_set_close(&stores);
    store_close(source);
    return status;
}
