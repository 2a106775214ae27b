#include "engine/duplicates/lookup.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "engine/duplicates/candidates.h"
#include "engine/duplicates/confirm/confirm.h"
#include "engine/duplicates/layouts.h"
#include "engine/duplicates/presence.h"
#include "engine/duplicates/resemblance.h"
#include "engine/duplicates/rules/surplus.h"
#include "engine/duplicates/twins.h"
#include "extract/facts/inspect.h"

#include <stdlib.h>

/* Plain images have many look-alikes by layout, and each costs a comparison. */
enum { LAYOUT_CANDIDATES = 6 };

/* The sides of the evidence. */
enum { KNOWN, FRESH };

static bool is_among_new(const Library *library, const FileRecord *file, const FileRecord *fresh) {
    return sightings_are_one_file(&file->stamp, &fresh->stamp) ||
           file_list_find(library->fresh, file->path) != NULL;
}

/* Sets `known` to the best file with this content that is on the disk, and is not one of those asked about.
 */
static GyreStatus find_known_file(const Library *library, ImageId image, const FileRecord *fresh,
                                  FileRecord *known, GyreError *error) {
    FileList files = {0};
    FileRecord *best = NULL;
    Standing best_standing = {0};
    GyreStatus status = catalog_files(library->collection.catalog, image, &files, error);
    for (size_t i = 0; status == GYRE_OK && i < files.count; i++) {
        Standing standing = standing_of_path(files.items[i].path);
        if ((best == NULL || standing_compare(&standing, &best_standing) < 0) &&
            presence_confirm(&files.items[i]) && !is_among_new(library, &files.items[i], fresh)) {
            best = &files.items[i];
            best_standing = standing;
        }
    }
    *known = best != NULL ? *best : (FileRecord){0};
    if (best != NULL) {
        best->path = NULL;
    }
    file_list_free(&files);
    return status;
}

bool lookup_is_settled(const Lookup *lookup) {
    return lookup->known.path != NULL && verdict_is_surplus(lookup->verdict) &&
           file_is_on_disk(&lookup->known) && !standing_of_path(lookup->known.path).is_in_bin;
}

static GyreStatus gather_evidence(const Library *library, const FileRecord *known,
                                  const ImageData *const images[2], Lookup *lookup, PairEvidence *evidence) {
    const GyreEngine *engine = library->collection.index->engine;
    *evidence = (PairEvidence){.facts = {&images[KNOWN]->facts, &images[FRESH]->facts}};
    GyreStatus status =
        resemblance_find(engine, images[KNOWN], images[FRESH], &evidence->resemblance, &lookup->error);
    if (status != GYRE_OK || !surplus_needs_confirmation(evidence) || !file_is_on_disk(known) ||
        !file_is_on_disk(lookup->fresh)) {
        return status;
    }
    const Original originals[2] = {{known, &images[KNOWN]->record, &images[KNOWN]->facts},
                                   {lookup->fresh, &images[FRESH]->record, &images[FRESH]->facts}};
    Confirmer confirmer = {0};
    status = confirm_pair(&confirmer, originals, &evidence->resemblance, engine, &evidence->confirmation,
                          &lookup->error);
    confirmer_free(&confirmer);
    return status;
}

/* False if it has been. */
static bool mark_tried(Lookup *lookup, ImageId image) {
    for (size_t i = 0; i < lookup->tried_count; i++) {
        if (lookup->tried[i] == image) {
            return false;
        }
    }
    if (lookup->tried_count < MOST_TRIED) {
        lookup->tried[lookup->tried_count++] = image;
    }
    return true;
}

static GyreStatus try_image(const Library *library, ImageId image, const ImageData *fresh, Lookup *lookup) {
    if (lookup_is_settled(lookup) || !mark_tried(lookup, image)) {
        return GYRE_OK;
    }
    FileRecord known = {0};
    ImageData data = {0};
    PairEvidence evidence = {0};
    GyreStatus status = find_known_file(library, image, lookup->fresh, &known, &lookup->error);
    if (status == GYRE_OK && known.path != NULL) {
        status = image_data_load(&library->collection, image, &data, &lookup->error);
    }
    if (status == GYRE_OK && known.path != NULL) {
        status = gather_evidence(library, &known, (const ImageData *[]){&data, fresh}, lookup, &evidence);
    }
    if (status == GYRE_OK && resemblance_is_same_picture(&evidence.resemblance)) {
        Verdict verdict = surplus_judge(&evidence, FRESH, &SURPLUS_LIMITS);
        if (lookup->known.path == NULL || verdict_is_surplus(verdict)) {
            free(lookup->known.path);
            lookup->known = known;
            known.path = NULL;
            lookup->relations = surplus_relations(&evidence);
            lookup->verdict = verdict;
            lookup->is_better = !verdict_is_surplus(verdict) &&
                                verdict_is_surplus(surplus_judge(&evidence, KNOWN, &SURPLUS_LIMITS));
        }
    }
    free(known.path);
    image_data_free(&data);
    return status;
}

static GyreStatus try_candidates(const Library *library, const WordHits *hits, const ImageData *fresh,
                                 Lookup *lookup) {
    Neighbourhood wanted = candidates_neighbourhood(&library->collection, false);
    Ranked *ranking = array_new(catalog_limit(library->collection.catalog), sizeof *ranking);
    if (ranking == NULL) {
        return FAIL_MEMORY(&lookup->error);
    }
    size_t count = 0;
    GyreStatus status = layouts_rank(&library->collection, &fresh->record, ranking, &count, &lookup->error);
    for (size_t i = 0; status == GYRE_OK && i < min_size(count, LAYOUT_CANDIDATES); i++) {
        status = try_image(library, ranking[i].item, fresh, lookup);
    }
    for (size_t i = 0; status == GYRE_OK && i < hits->count; i++) {
        if (neighbourhood_has(&wanted, i, &hits->items[i])) {
            status = try_image(library, hits->items[i].image, fresh, lookup);
        }
    }
    free(ranking);
    return status;
}

static GyreStatus search_for(const Library *library, Analysis *analysis, Lookup *lookup) {
    Neighbourhood wanted = candidates_neighbourhood(&library->collection, false);
    ImageData fresh = {.record = lookup->record, .facts = analysis->facts};
    WordQuery query = {.effort = wanted.effort, .wanted = wanted.count};
    WordHits hits = {0};
    CpuLevel level = library->collection.index->engine->level;
    GyreStatus status = view_new(level, &analysis->features, &fresh.view, &lookup->error);
    if (status == GYRE_OK) {
        status = readings_new(level, &fresh.view, wanted.mirrors ? WITH_MIRRORED : 0, &query.readings,
                              &lookup->error);
    }
    if (status == GYRE_OK) {
        status = word_search(&library->collection, &query, 1, &hits, &lookup->error);
    }
    if (status == GYRE_OK) {
        status =
            thumbnail_decode(analysis->thumbnail, analysis->thumbnail_size, &fresh.thumbnail, &lookup->error);
    }
    if (status == GYRE_OK) {
        status = try_candidates(library, &hits, &fresh, lookup);
    }
    picture_free(&fresh.thumbnail);
    free(hits.items);
    readings_free(&query.readings);
    view_free(&fresh.view);
    return status;
}

static GyreStatus find_same_bytes(const Library *library, const ContentHash *hash, Lookup *lookup) {
    Catalog *catalog = library->collection.catalog;
    ImageId image = 0;
    const ImageRecord *record;
    GyreStatus status = catalog_find_content(catalog, hash, &image, &lookup->error);
    if (status != GYRE_OK || image == 0) {
        return status;
    }
    status = catalog_record(catalog, image, &record, &lookup->error);
    if (status != GYRE_OK) {
        return status;
    }
    mark_tried(lookup, image);
    lookup->record = *record;
    lookup->relations = GYRE_SAME_BYTES;
    lookup->verdict.reason = SURPLUS_SAME_BYTES;
    return find_known_file(library, image, lookup->fresh, &lookup->known, &lookup->error);
}

static void look_up_bytes(const Library *library, Lookup *lookup) {
    lookup->was_read = true;
    lookup->relations = GYRE_SAME_BYTES;
    lookup->verdict.reason = SURPLUS_SAME_BYTES;
    lookup->status = twins_find(&library->opaque, lookup->fresh, library->fresh, &lookup->known,
                                &lookup->record.hash, &lookup->error);
}

static void look_up_image(const Library *library, Lookup *lookup) {
    const GyreEngine *engine = library->collection.index->engine;
    ImageFile file;
    const FileRecord *fresh = lookup->fresh;
    lookup->status =
        source_read(file_is_on_disk(fresh) ? SOURCE_AT(fresh->path) : &library->sources[fresh->stamp.inode],
                    &file, &lookup->error);
    if (lookup->status != GYRE_OK) {
        return;
    }
    ContentHash hash = content_hash(file.bytes, file.size);
    Analysis analysis = {0};
    lookup->was_read = true;
    lookup->status = find_same_bytes(library, &hash, lookup);
    if (lookup->status == GYRE_OK && !lookup_is_settled(lookup)) {
        lookup->status = analysis_run(engine_extractor(engine), &file, WHOLE_IMAGE, &engine->settings.extract,
                                      &analysis, &lookup->error);
        lookup->was_read = lookup->status == GYRE_OK;
    }
    bool is_opaque = !lookup->was_read && lookup->status == GYRE_ERROR_FORMAT && inspect_is_raw(&file);
    if (lookup->status == GYRE_OK && !lookup_is_settled(lookup)) {
        lookup->status = inspect_file(&file, &analysis.decoding, &analysis.facts, &lookup->error);
    }
    image_file_free(&file);
    if (lookup->status == GYRE_OK && !lookup_is_settled(lookup)) {
        lookup->record = image_record_of(&hash, &analysis);
        lookup->status = search_for(library, &analysis, lookup);
    }
    analysis_free(&analysis);
    if (is_opaque && file_is_on_disk(fresh) && lookup->known.path == NULL) {
        look_up_bytes(library, lookup);
    }
}

void lookup_run(const Library *library, const FileRecord *fresh, Lookup *lookup) {
    lookup->fresh = fresh;
    if (file_is_video(fresh->path)) {
        look_up_bytes(library, lookup);
    } else {
        look_up_image(library, lookup);
    }
}
