/* Looks new files up, and adds nothing. */
#include "base/error.h"
#include "base/path.h"
#include "base/pipeline.h"
#include "engine/duplicates/duplicates.h"
#include "engine/duplicates/folder_context.h"
#include "engine/duplicates/lookup.h"
#include "engine/duplicates/presence.h"
#include "engine/duplicates/report.h"
#include "engine/indexing/walk.h"

#include <stdlib.h>

enum { KNOWN, FRESH };

typedef struct {
    Library library;
    Scope scope;
    Survey survey;
    Reporter reporter;
    FolderContext folder_context[2]; /* for the one thread that reports */
} Job;

static void look_up(void *context, size_t item, void *result) {
    const Job *job = context;
    const FileRecord *file = &job->survey.files.items[item];
    if (scope_wants_size(&job->scope, file)) {
        lookup_run(&job->library, file, result);
    }
}

static GyreStatus find_known_record(const Job *job, const Lookup *lookup, const ImageRecord **record,
                                    GyreError *error) {
    *record = &lookup->record;
    return lookup->known.image != 0
               ? catalog_record(job->library.collection.catalog, lookup->known.image, record, error)
               : GYRE_OK;
}

static GyreStatus report_copy(Job *job, const Lookup *lookup, GyreError *error) {
    if (lookup->known.path == NULL || !scope_wants_relations(&job->scope, lookup->relations)) {
        return GYRE_OK;
    }
    Standing standings[2];
    Member sides[2] = {{.file = &lookup->known, .verdict.reason = KEPT_BETTER_IS_NEW},
                       {.file = lookup->fresh, .record = &lookup->record, .verdict = lookup->verdict}};
    GyreStatus status = find_known_record(job, lookup, &sides[KNOWN].record, error);
    for (int side = 0; status == GYRE_OK && side < 2; side++) {
        sides[side].standing = &standings[side];
        sides[side].relations = lookup->relations;
        status = folder_context_inspect(&job->folder_context[side], sides[side].file->path, &standings[side],
                                        error);
    }
    Member members[2] = {sides[lookup->is_better ? FRESH : KNOWN], sides[lookup->is_better ? KNOWN : FRESH]};
    return status == GYRE_OK ? report_group(&job->reporter, members, 2, error) : status;
}

/* People wipe a card on this answer, so a file is new unless the index's copy is proven to hold all of it. */
static GyreStatus report_if_new(const Job *job, const Lookup *lookup, GyreError *error) {
    bool is_covered = lookup->status == GYRE_OK && lookup_is_settled(lookup) &&
                      scope_wants_relations(&job->scope, lookup->relations);
    GyreStatus status = GYRE_OK;
    if (is_covered) {
        const ImageRecord *record;
        status = find_known_record(job, lookup, &record, error);
        status = status == GYRE_OK ? presence_check_content(&lookup->known, &record->hash,
                                                            job->reporter.observer, &is_covered, error)
                                   : status;
    }
    Member member = {.file = lookup->fresh, .record = &lookup->record, .verdict = lookup->verdict};
    member.verdict.reason = lookup->status != GYRE_OK ? KEPT_UNREADABLE
                            : lookup->known.path == NULL || verdict_is_surplus(lookup->verdict) ? KEPT_NEW
                            : lookup->is_better ? KEPT_BETTER_THAN_INDEXED
                                                : lookup->verdict.reason;
    return status == GYRE_OK && !is_covered && folders_admit(&job->scope.under, lookup->fresh->path)
               ? report_alone(&job->reporter, &member, error)
               : status;
}

static GyreStatus report_lookup(Job *job, const Lookup *lookup, GyreError *error) {
    if (lookup->status != GYRE_OK && lookup->was_read) {
        return FAIL(error, lookup->status, "%s", lookup->error.message);
    }
    if (lookup->status == GYRE_ERROR_FORMAT && file_is_on_disk(lookup->fresh) &&
        !survey_expects_image(&job->survey, lookup->fresh->path)) {
        return GYRE_OK;
    }
    if (lookup->status != GYRE_OK) {
        observer_warn(job->reporter.observer, "skipped '%s': %s", lookup->fresh->path, lookup->error.message);
    }
    return job->scope.request.wants_new ? report_if_new(job, lookup, error)
           : lookup->status == GYRE_OK  ? report_copy(job, lookup, error)
                                        : GYRE_OK;
}

static GyreStatus report(void *context, size_t item, void *result, GyreError *error) {
    Job *job = context;
    const Lookup *lookup = result;
    GyreStatus status = lookup->fresh != NULL ? report_lookup(job, lookup, error) : GYRE_OK;
    return status == GYRE_OK ? observer_progress(job->reporter.observer, "looking up", item + 1,
                                                 job->survey.files.count, error)
                             : status;
}

static void release(void *result) {
    free(((Lookup *)result)->known.path);
}

static GyreStatus include_opaque_files(Job *job, GyreError *error) {
    Survey *survey = &job->survey;
    GyreStatus status = catalog_opaque_files(job->library.collection.catalog, &job->library.opaque, error);
    for (size_t i = 0; status == GYRE_OK && i < survey->videos.count; i++) {
        status = file_list_append(&survey->files, survey->videos.items[i], error);
        survey->videos.items[i].path = NULL;
    }
    file_list_sort(&survey->files);
    return status;
}

/* Else a card that is not mounted would pass for one that is all in the library. */
static GyreStatus refuse_empty_folders(const FileList *named, GyreError *error) {
    for (size_t i = 0; i < named->count; i++) {
        struct stat facts;
        const char *path = named->items[i].path;
        if (stat(path, &facts) == 0 && S_ISDIR(facts.st_mode) && path_is_empty_folder(path)) {
            return FAIL(error, GYRE_ERROR_IO,
                        "'%s' is empty, or cannot be read; check the path, and that its drive is plugged in",
                        path);
        }
    }
    return GYRE_OK;
}

static GyreStatus survey_paths(Job *job, GyreTexts paths, GyreError *error) {
    const Places *places = &job->scope.places;
    GyreStatus status = walk_paths(job->library.collection.index->store, paths, NULL, &job->survey, error);
    status = status == GYRE_OK && job->scope.request.wants_new
                 ? refuse_empty_folders(&job->survey.named, error)
                 : status;
    /* A link in the library may point at one of the new files. */
    for (size_t i = 0; status == GYRE_OK && i < places->symlink_count; i++) {
        status = places_add_symlink(&job->survey.places, places->symlinks[i].path, places->symlinks[i].target,
                                    error);
    }
    places_sort(&job->survey.places);
    const Request *request = &job->scope.request;
    for (size_t i = 0; status == GYRE_OK && i < request->source_count; i++) {
        FileStamp stamp = {.size = (int64_t)request->sources[i].size, .device = -1, .inode = (int64_t)i};
        status =
            file_list_append(&job->survey.files, (FileRecord){strdup(source_label(i).text), 0, stamp}, error);
    }
    return status == GYRE_OK && job->scope.request.with_opaque ? include_opaque_files(job, error) : status;
}

GyreStatus duplicates_against(GyreIndex *index, const Request *request, GyreTexts paths,
                              GyreGroupCallback callback, void *user, GyreError *error) {
    Job job = {
        .library = {.collection.index = index, .fresh = &job.survey.files, .sources = request->sources},
        .folder_context = {[KNOWN] = {.scope = &job.scope, .places = &job.scope.places},
                           [FRESH] = {.scope = &job.scope, .places = &job.survey.places}}};
    GyreStatus status = index_upgrade_if_free(index, error);
    status = status == GYRE_OK ? index_begin_job(index, &job.library.collection.catalog, error) : status;
    status =
        status == GYRE_OK ? scope_load(job.library.collection.catalog, request, &job.scope, error) : status;
    status = status == GYRE_OK ? survey_paths(&job, paths, error) : status;
    if (status == GYRE_OK) {
        job.reporter =
            (Reporter){&index->engine->observer, job.library.collection.catalog, &job.scope, callback, user};
        Pipeline pipeline = {job.survey.files.count, sizeof(Lookup), &job, look_up, report, release};
        status = pipeline_run(&pipeline, index->engine->threads, error);
    }
    if (status == GYRE_OK && request->wants_new && job.survey.skipped > 0) {
        status = FAIL(error, GYRE_ERROR_IO,
                      "the index may lack more, as %zu path%s skipped; mend that, and look again before you "
                      "delete anything",
                      job.survey.skipped, job.survey.skipped == 1 ? " was" : "s were");
    }
    folder_context_free(&job.folder_context[KNOWN]);
    folder_context_free(&job.folder_context[FRESH]);
    opaque_free(&job.library.opaque);
    scope_free(&job.scope);
    survey_free(&job.survey);
    return index_end_job(index, status);
}
