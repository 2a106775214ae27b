/* gyre_duplicates_against: looks new files up, and adds nothing. */
#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/pipeline.h"
#include "engine/copies/layouts.h"
#include "engine/copies/likeness.h"
#include "engine/copies/presence.h"
#include "engine/copies/suspects.h"
#include "engine/indexing/walk.h"

#include <stdlib.h>

enum { LAYOUT_SUSPECTS = 6 };

typedef struct {
    Sweep sweep;
    Survey survey;
    GyreGroupCallback callback;
    void *user;
} Job;

typedef struct {
    GyreStatus status;
    GyreError error;
    bool was_read;
    ImageRecord record;
    FileRecord known;  /* the indexed file; with no path while there is none */
    Likeness likeness; /* with the indexed one first */
} Lookup;

static bool is_among_new(const Job *job, const FileRecord *file, const FileRecord *fresh) {
    return is_same_file(file, fresh) || file_list_find(&job->survey.files, file->path) != NULL;
}

/* Sets `known` to a file with this content that is on the disk, and is not one of those asked about. */
static GyreStatus find_known_file(const Job *job, ImageId image, const FileRecord *fresh, FileRecord *known,
                                  GyreError *error) {
    FileList files = {0};
    *known = (FileRecord){0};
    GyreStatus status = catalog_files(job->sweep.catalog, image, &files, error);
    for (size_t i = 0; status == GYRE_OK && known->path == NULL && i < files.count; i++) {
        if (presence_confirm(&files.items[i]) && !is_among_new(job, &files.items[i], fresh)) {
            *known = files.items[i];
            files.items[i].path = NULL;
        }
    }
    file_list_free(&files);
    return status;
}

static bool is_settled(const Lookup *lookup) {
    return lookup->known.path != NULL && lookup->likeness.first_is_better;
}

static GyreStatus try_image(const Job *job, ImageId image, const FileRecord *fresh, const Specimen *specimen,
                            Lookup *lookup) {
    FileRecord known = {0};
    Specimen other = {0};
    Likeness likeness = {0};
    GyreStatus status =
        is_settled(lookup) ? GYRE_OK : find_known_file(job, image, fresh, &known, &lookup->error);
    if (status == GYRE_OK && known.path != NULL) {
        status = specimen_load(&job->sweep, image, &other, &lookup->error);
    }
    if (status == GYRE_OK && known.path != NULL) {
        status = likeness_judge(job->sweep.index->engine, &other, specimen, &likeness, &lookup->error);
    }
    likeness.first_is_better |= likeness.relations == GYRE_SAME_PIXELS;
    if (likeness_is_copy(&likeness) && (lookup->known.path == NULL || likeness.first_is_better)) {
        free(lookup->known.path);
        lookup->known = known;
        lookup->likeness = likeness;
    } else {
        free(known.path);
    }
    specimen_free(&other);
    return status;
}

static GyreStatus try_suspects(const Job *job, const Probe *probe, const FileRecord *fresh,
                               const Specimen *specimen, Lookup *lookup) {
    Neighbourhood wanted = suspects_neighbourhood(&job->sweep, false);
    Ranked *ranking =
        array_new(catalog_limit(job->sweep.catalog) + probe_ranking_room(wanted.count), sizeof *ranking);
    if (ranking == NULL) {
        return FAIL_MEMORY(&lookup->error);
    }
    size_t count = 0;
    GyreStatus status = layouts_rank(&job->sweep, &specimen->record, ranking, &count, &lookup->error);
    for (size_t i = 0; status == GYRE_OK && i < min_size(count, LAYOUT_SUSPECTS); i++) {
        status = try_image(job, ranking[i].item, fresh, specimen, lookup);
    }
    count = probe_rank(probe, wanted.count, ranking);
    for (size_t i = 0;
         status == GYRE_OK && i < count && probe_agreement(probe, ranking[i].score) >= wanted.least_agreement;
         i++) {
        status = try_image(job, ranking[i].item, fresh, specimen, lookup);
    }
    free(ranking);
    return status;
}

static GyreStatus search_for(const Job *job, const FileRecord *fresh, Analysis *analysis, Lookup *lookup) {
    Neighbourhood wanted = suspects_neighbourhood(&job->sweep, false);
    Specimen specimen = {.record = lookup->record};
    Probe probe;
    GyreStatus status = probe_new(job->sweep.index->engine, job->sweep.catalog, &analysis->features,
                                  wanted.effort, wanted.mirrors, &probe, &lookup->error);
    if (status == GYRE_OK) {
        specimen.view = probe.view;
        status = thumbnail_decode(analysis->thumbnail, analysis->thumbnail_size, &specimen.thumbnail,
                                  &lookup->error);
    }
    if (status == GYRE_OK) {
        status = try_suspects(job, &probe, fresh, &specimen, lookup);
    }
    picture_free(&specimen.thumbnail);
    probe_free(&probe);
    return status;
}

static GyreStatus find_same_bytes(const Job *job, const ContentHash *hash, const FileRecord *fresh,
                                  Lookup *lookup) {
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
    lookup->record = *record;
    lookup->likeness = (Likeness){GYRE_SAME_BYTES, true};
    return find_known_file(job, image, fresh, &lookup->known, &lookup->error);
}

static void look_up(void *context, size_t item, void *result) {
    const Job *job = context;
    const GyreEngine *engine = job->sweep.index->engine;
    const FileRecord *fresh = &job->survey.files.items[item];
    Lookup *lookup = result;
    ImageFile file;
    lookup->status = image_file_read(fresh->path, &file, &lookup->error);
    if (lookup->status != GYRE_OK) {
        return;
    }
    ContentHash hash = content_hash(file.bytes, file.size);
    Analysis analysis = {0};
    lookup->was_read = true;
    lookup->status = find_same_bytes(job, &hash, fresh, lookup);
    if (lookup->status == GYRE_OK && !is_settled(lookup)) {
        lookup->status = analysis_run(engine_extractor(engine), &file, WHOLE_IMAGE, &engine->settings.extract,
                                      &analysis, &lookup->error);
        lookup->was_read = lookup->status == GYRE_OK;
    }
    image_file_free(&file);
    if (lookup->status == GYRE_OK && !is_settled(lookup)) {
        lookup->record = image_record_of(&hash, &analysis);
        lookup->status = search_for(job, fresh, &analysis, lookup);
    }
    analysis_free(&analysis);
}

static GyreStatus report_lookup(const Job *job, const FileRecord *fresh, const Lookup *lookup,
                                GyreError *error) {
    const ImageRecord *record = &lookup->record;
    GyreFile known;
    GyreFile asked = {fresh->path,    (uint64_t)fresh->stamp.size, 0, record->width,
                      record->height, record->origin.orientation};
    GyreStatus status = index_describe_file(job->sweep.catalog, &lookup->known, &known, error);
    bool is_surplus = lookup->likeness.first_is_better;
    GyreMember better = {is_surplus ? &known : &asked, 0, false};
    GyreMember lesser = {is_surplus ? &asked : &known, lookup->likeness.relations, is_surplus};
    if (status == GYRE_OK &&
        !job->callback(job->user, &(GyreGroup){2, (const GyreMember *[]){&better, &lesser}})) {
        return FAIL_CANCELLED(error);
    }
    return status;
}

static GyreStatus report(void *context, size_t item, void *result, GyreError *error) {
    const Job *job = context;
    const Observer *observer = &job->sweep.index->engine->observer;
    const FileRecord *fresh = &job->survey.files.items[item];
    const Lookup *lookup = result;
    GyreStatus status = GYRE_OK;
    if (lookup->status == GYRE_OK) {
        status = lookup->known.path != NULL ? report_lookup(job, fresh, lookup, error) : GYRE_OK;
    } else if (lookup->was_read) {
        status = FAIL(error, lookup->status, "%s", lookup->error.message);
    } else if (lookup->status != GYRE_ERROR_FORMAT || survey_expects_image(&job->survey, fresh->path)) {
        observer_warn(observer, "skipped '%s': %s", fresh->path, lookup->error.message);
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
    Job job = {.sweep.index = index, .callback = callback, .user = user};
    GyreStatus status = index_begin_job(index, &job.sweep.catalog, error);
    if (status == GYRE_OK) {
        status = walk_paths(index->store, paths, count, &job.survey, error);
    }
    if (status == GYRE_OK) {
        Pipeline pipeline = {job.survey.files.count, sizeof(Lookup), &job, look_up, report, release};
        status = pipeline_run(&pipeline, index->engine->threads, error);
    }
    survey_free(&job.survey);
    return index_end_job(index, status);
}
