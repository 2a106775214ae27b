/* gyre_duplicates_against: looks new files up, by the same stages and rules, and adds nothing. */
#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/pipeline.h"
#include "engine/duplicates/candidates.h"
#include "engine/duplicates/confirm/confirm.h"
#include "engine/duplicates/layouts.h"
#include "engine/duplicates/presence.h"
#include "engine/duplicates/report.h"
#include "engine/duplicates/resemblance.h"
#include "engine/duplicates/rules/surplus.h"
#include "engine/duplicates/surroundings.h"
#include "engine/indexing/walk.h"
#include "extract/facts/inspect.h"

#include <stdlib.h>

enum { LAYOUT_CANDIDATES = 6, MOST_TRIED = 32 };

/* The sides of the evidence. */
enum { KNOWN, FRESH };

typedef struct {
    Sweep sweep;
    Survey survey;
    Places places;
    Reporter reporter;
    Surroundings surroundings[2]; /* for the one thread that reports */
} Job;

typedef struct {
    GyreStatus status;
    GyreError error;
    bool was_read;
    const FileRecord *fresh;
    ImageRecord record;
    ImageId tried[MOST_TRIED];
    size_t tried_count;

    FileRecord known; /* the indexed file that it is reported with; with no path while there is none */
    unsigned relations;
    Verdict verdict; /* on the fresh one */
    bool is_better;
} Lookup;

static bool is_among_new(const Job *job, const FileRecord *file, const FileRecord *fresh) {
    return sightings_are_one_file(&file->stamp, &fresh->stamp) ||
           file_list_find(&job->survey.files, file->path) != NULL;
}

/* Sets `known` to the best file with this content that is on the disk, and is not one of those asked about.
 */
static GyreStatus find_known_file(const Job *job, ImageId image, const FileRecord *fresh, FileRecord *known,
                                  GyreError *error) {
    FileList files = {0};
    FileRecord *best = NULL;
    Standing best_standing = {0};
    GyreStatus status = catalog_files(job->sweep.catalog, image, &files, error);
    for (size_t i = 0; status == GYRE_OK && i < files.count; i++) {
        Standing standing = standing_of_path(files.items[i].path);
        if ((best == NULL || standing_compare(&standing, &best_standing) < 0) &&
            presence_confirm(&files.items[i]) && !is_among_new(job, &files.items[i], fresh)) {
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

static bool is_settled(const Lookup *lookup) {
    return lookup->known.path != NULL && verdict_is_surplus(lookup->verdict) &&
           !standing_of_path(lookup->known.path).is_in_bin;
}

static GyreStatus gather_evidence(const Job *job, const FileRecord *known, const ImageData *const images[2],
                                  Lookup *lookup, PairEvidence *evidence) {
    const GyreEngine *engine = job->sweep.index->engine;
    *evidence = (PairEvidence){.facts = {&images[KNOWN]->facts, &images[FRESH]->facts}};
    GyreStatus status =
        resemblance_find(engine, images[KNOWN], images[FRESH], &evidence->resemblance, &lookup->error);
    if (status != GYRE_OK || !surplus_needs_confirmation(evidence)) {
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

static GyreStatus try_image(const Job *job, ImageId image, const ImageData *fresh, Lookup *lookup) {
    if (is_settled(lookup) || !mark_tried(lookup, image)) {
        return GYRE_OK;
    }
    FileRecord known = {0};
    ImageData data = {0};
    PairEvidence evidence = {0};
    GyreStatus status = find_known_file(job, image, lookup->fresh, &known, &lookup->error);
    if (status == GYRE_OK && known.path != NULL) {
        status = image_data_load(&job->sweep, image, &data, &lookup->error);
    }
    if (status == GYRE_OK && known.path != NULL) {
        status = gather_evidence(job, &known, (const ImageData *[]){&data, fresh}, lookup, &evidence);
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

static GyreStatus try_candidates(const Job *job, const WordSearch *search, const ImageData *fresh,
                                 Lookup *lookup) {
    Neighbourhood wanted = candidates_neighbourhood(&job->sweep, false);
    Ranked *ranking = array_new(catalog_limit(job->sweep.catalog) + word_search_ranking_room(wanted.count),
                                sizeof *ranking);
    if (ranking == NULL) {
        return FAIL_MEMORY(&lookup->error);
    }
    size_t count = 0;
    GyreStatus status = layouts_rank(&job->sweep, &fresh->record, ranking, &count, &lookup->error);
    for (size_t i = 0; status == GYRE_OK && i < min_size(count, LAYOUT_CANDIDATES); i++) {
        status = try_image(job, ranking[i].item, fresh, lookup);
    }
    count = word_search_rank(search, wanted.count, ranking);
    for (size_t i = 0; status == GYRE_OK && i < count; i++) {
        if (word_search_agreement(search, ranking[i].item) >= wanted.least_agreement) {
            status = try_image(job, ranking[i].item, fresh, lookup);
        }
    }
    free(ranking);
    return status;
}

static GyreStatus search_for(const Job *job, Analysis *analysis, Lookup *lookup) {
    Neighbourhood wanted = candidates_neighbourhood(&job->sweep, false);
    ImageData fresh = {.record = lookup->record, .facts = analysis->facts};
    WordSearch search = {0};
    CpuLevel level = job->sweep.index->engine->level;
    GyreStatus status = view_new(level, &analysis->features, &fresh.view, &lookup->error);
    if (status == GYRE_OK) {
        status = word_search_run(level, job->sweep.catalog, &fresh.view, wanted.effort,
                                 wanted.mirrors ? WITH_MIRRORED : 0, &search, &lookup->error);
    }
    if (status == GYRE_OK) {
        status =
            thumbnail_decode(analysis->thumbnail, analysis->thumbnail_size, &fresh.thumbnail, &lookup->error);
    }
    if (status == GYRE_OK) {
        status = try_candidates(job, &search, &fresh, lookup);
    }
    picture_free(&fresh.thumbnail);
    word_search_free(&search);
    view_free(&fresh.view);
    return status;
}

static GyreStatus find_same_bytes(const Job *job, const ContentHash *hash, Lookup *lookup) {
    Catalog *catalog = job->sweep.catalog;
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
    return find_known_file(job, image, lookup->fresh, &lookup->known, &lookup->error);
}

static void look_up(void *context, size_t item, void *result) {
    const Job *job = context;
    const GyreEngine *engine = job->sweep.index->engine;
    Lookup *lookup = result;
    lookup->fresh = &job->survey.files.items[item];
    ImageFile file;
    lookup->status = image_file_read(lookup->fresh->path, &file, &lookup->error);
    if (lookup->status != GYRE_OK) {
        return;
    }
    ContentHash hash = content_hash(file.bytes, file.size);
    Analysis analysis = {0};
    lookup->was_read = true;
    lookup->status = find_same_bytes(job, &hash, lookup);
    if (lookup->status == GYRE_OK && !is_settled(lookup)) {
        lookup->status = analysis_run(engine_extractor(engine), &file, WHOLE_IMAGE, &engine->settings.extract,
                                      &analysis, &lookup->error);
        lookup->was_read = lookup->status == GYRE_OK;
    }
    if (lookup->status == GYRE_OK && !is_settled(lookup)) {
        lookup->status = inspect_file(&file, &analysis.decoding, &analysis.facts, &lookup->error);
    }
    image_file_free(&file);
    if (lookup->status == GYRE_OK && !is_settled(lookup)) {
        lookup->record = image_record_of(&hash, &analysis);
        lookup->status = search_for(job, &analysis, lookup);
    }
    analysis_free(&analysis);
}

static GyreStatus report_lookup(Job *job, const Lookup *lookup, GyreError *error) {
    Standing standings[2];
    Member known = {
        &lookup->known, NULL, &standings[KNOWN], lookup->relations, {.reason = KEPT_BETTER_IS_NEW}};
    Member fresh = {lookup->fresh, &lookup->record, &standings[FRESH], lookup->relations, lookup->verdict};
    GyreStatus status = catalog_record(job->sweep.catalog, lookup->known.image, &known.record, error);
    for (int side = 0; status == GYRE_OK && side < 2; side++) {
        status = surroundings_inspect(&job->surroundings[side],
                                      side == KNOWN ? known.file->path : fresh.file->path, &standings[side],
                                      error);
    }
    Member members[2] = {lookup->is_better ? fresh : known, lookup->is_better ? known : fresh};
    return status == GYRE_OK ? report_group(&job->reporter, members, 2, error) : status;
}

static GyreStatus report(void *context, size_t item, void *result, GyreError *error) {
    Job *job = context;
    const Observer *observer = job->reporter.observer;
    const Lookup *lookup = result;
    GyreStatus status = GYRE_OK;
    if (lookup->status == GYRE_OK) {
        status = lookup->known.path != NULL ? report_lookup(job, lookup, error) : GYRE_OK;
    } else if (lookup->was_read) {
        status = FAIL(error, lookup->status, "%s", lookup->error.message);
    } else if (lookup->status != GYRE_ERROR_FORMAT ||
               survey_expects_image(&job->survey, lookup->fresh->path)) {
        observer_warn(observer, "skipped '%s': %s", lookup->fresh->path, lookup->error.message);
    }
    return status == GYRE_OK
               ? observer_progress(observer, "looking up", item + 1, job->survey.files.count, error)
               : status;
}

static void release(void *result) {
    free(((Lookup *)result)->known.path);
}

GyreStatus gyre_duplicates_against(GyreIndex *index, const char *const *paths, size_t count,
                                   GyreGroupCallback callback, void *user, GyreError *error) {
    Job job = {.sweep.index = index, .reporter = {&index->engine->observer, callback, user}};
    job.surroundings[KNOWN].places = &job.places;
    job.surroundings[FRESH].places = &job.survey.places;
    GyreStatus status = index_upgrade_if_free(index, error);
    status = status == GYRE_OK ? index_begin_job(index, &job.sweep.catalog, error) : status;
    status = status == GYRE_OK ? catalog_places(job.sweep.catalog, &job.places, error) : status;
    status = status == GYRE_OK ? walk_paths(index->store, paths, count, &job.survey, error) : status;
    /* A link in the library may point at one of the new files. */
    for (size_t i = 0; status == GYRE_OK && i < job.places.symlink_count; i++) {
        const Symlink *link = &job.places.symlinks[i];
        status = places_add_symlink(&job.survey.places, link->path, link->target, error);
    }
    if (status == GYRE_OK) {
        places_sort(&job.survey.places);
        Pipeline pipeline = {job.survey.files.count, sizeof(Lookup), &job, look_up, report, release};
        status = pipeline_run(&pipeline, index->engine->threads, error);
    }
    surroundings_free(&job.surroundings[KNOWN]);
    surroundings_free(&job.surroundings[FRESH]);
    places_free(&job.places);
    survey_free(&job.survey);
    return index_end_job(index, status);
}
