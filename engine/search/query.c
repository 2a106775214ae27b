/* gyre_query: many image files, searched for in parallel and answered in order. */
#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "engine/folders.h"
#include "engine/options.h"
#include "engine/search/questions.h"
#include "engine/search/retrieval.h"
#include "engine/team/errands.h"

#include <stdlib.h>
#include <string.h>

enum { DEFAULT_TOP = 10 };

/* With one hit for each key, this many images are ranked for each hit. */
enum { VIEWS_A_KEY = 8 };

/* What all tasks share. */
typedef struct {
    size_t top;
    bool is_narrowed;
    bool admitted[]; /* if so, as in Query */
} Common;

/* A task's output is this, then for each hit a Retrieved and its inliers. */
typedef struct {
    GyreStatus status; /* of reading the file */
    GyreError error;
    bool damaged;
} Reading;

static GyreStatus recall(Catalog *catalog, ImageId image, Analysis *analysis, GyreError *error) {
    const ImageRecord *record;
    GyreStatus status = catalog_record(catalog, image, &record, error);
    if (status == GYRE_OK) {
        analysis->colour = record->colour;
        status = catalog_features(catalog, image, FEATURES_ORIENTED, &analysis->features, error);
    }
    if (status == GYRE_OK) {
        status = catalog_thumbnail(catalog, image, &analysis->thumbnail, &analysis->thumbnail_size, error);
    }
    return status == GYRE_OK ? catalog_features(catalog, image, FEATURES_UPRIGHT, &analysis->upright, error)
                             : status;
}

/* Fails only for the index's sake: trouble with the file goes into `reading`. */
static GyreStatus read_question(const Sweep *sweep, const Question *question, Query *query, Reading *reading,
                                GyreError *error) {
    const GyreEngine *engine = sweep->index->engine;
    Analysis *analysis = &query->analysis;
    ImageFile *file = &query->file;
    GyreError cause;
    GyreStatus found = question->in_memory != NULL ? source_read(question->in_memory, file, &cause)
                       : store_owns_file(sweep->index->store, question->path)
                           ? FAIL(&cause, GYRE_ERROR_FORMAT, "it belongs to the index; name an image file")
                           : image_file_read(question->path, file, &cause);

    ImageId image = 0;
    GyreStatus status = GYRE_OK;
    if (found == GYRE_OK && box_is_whole(question->box)) {
        ContentHash hash = content_hash(file->bytes, file->size);
        status = catalog_find_content(sweep->catalog, &hash, &image, error);
    } else if (found == GYRE_ERROR_IO && box_is_whole(question->box)) {
        catalog_find(sweep->catalog, question->path, &image, NULL);
    }

    if (image != 0) {
        status = recall(sweep->catalog, image, analysis, error);
        found = GYRE_OK;
    } else if (found == GYRE_OK) {
        found = analysis_run(engine_extractor(engine), file, question->box, &engine->settings.extract,
                             analysis, &cause);
    }
    reading->damaged = analysis->decoding.is_damaged;
    if (found != GYRE_OK) {
        reading->status = FAIL(&reading->error, found, "cannot read '%s': %s", question->path, cause.message);
    }
    return status;
}

static void unbox(Retrieved *found, GyreBox box) {
    comparison_unbox(&found->comparison, box);
    for (size_t i = 0; found->outlines.are_in_a && i < found->outlines.count; i++) {
        for (int corner = 0; corner < 4; corner++) {
            found->outlines.items[i].corners[corner][0] += box.x;
            found->outlines.items[i].corners[corner][1] += box.y;
        }
    }
}

GyreStatus task_query(const Sweep *sweep, const void *common, const void *input, Packet *output,
                      GyreError *error) {
    const Question *question = input;
    const Common *request = common;
    Query query = {.box = question->box, .admitted = request->is_narrowed ? request->admitted : NULL};
    Reading reading = {0};
    GyreStatus status = read_question(sweep, question, &query, &reading, error);
    packet_put(output, &reading, sizeof reading);

    Retrieval retrieval = {0};
    if (status == GYRE_OK && reading.status == GYRE_OK) {
        status = retrieve(sweep->index->engine, sweep->catalog, &query, request->top, &retrieval, error);
    }
    for (size_t i = 0; i < retrieval.count; i++) {
        Retrieved *found = &retrieval.items[i];
        unbox(found, question->box);
        packet_put(output, found, sizeof *found);
        packet_put(output, found->comparison.inliers,
                   found->comparison.inlier_count * sizeof(GyreCorrespondence));
    }
    retrieval_free(&retrieval);
    analysis_free(&query.analysis);
    image_file_free(&query.file);
    return status;
}

typedef struct {
    Sweep sweep;
    Questions questions;
    size_t top;
    FileList under;
    GyreHitCallback callback;
    void *user;
    size_t answered;
    bool once_per_key;
    FileList given_keys; /* for the current question */
} Queries;

static Bytes question_bytes(void *context, size_t item) {
    const Question *question = ((const Queries *)context)->questions.items[item];
    return (Bytes){question, sizeof *question + strlen(question->path) + 1};
}

static GyreStatus note_key(Queries *queries, const char *label, bool *is_repeat, GyreError *error) {
    FileList *given = &queries->given_keys;
    size_t length = key_label_length(label);
    for (size_t i = 0; !*is_repeat && i < given->count; i++) {
        *is_repeat =
            strlen(given->items[i].path) == length && strncmp(given->items[i].path, label, length) == 0;
    }
    return *is_repeat ? GYRE_OK
                      : file_list_append(given, (FileRecord){.path = strndup(label, length)}, error);
}

/* An image is a hit once for each file that holds it. */
static GyreStatus report_image(Queries *queries, Bytes *output, const Question *question, size_t *rank,
                               GyreError *error) {
    const Retrieved *found = bytes_take(output).start;
    const GyreCorrespondence *inliers = bytes_take(output).start;
    GyreMatch match = comparison_to_match(&found->comparison);
    match.inliers = match.verified ? inliers : NULL;
    FileList files = {0};
    GyreStatus status = catalog_files(queries->sweep.catalog, found->image, &files, error);
    for (size_t i = 0; status == GYRE_OK && i < files.count && *rank < queries->top; i++) {
        bool is_passed_over = !folders_admit(&queries->under, files.items[i].path);
        if (queries->once_per_key && is_key_label(files.items[i].path)) {
            status = note_key(queries, files.items[i].path, &is_passed_over, error);
        }
        if (status != GYRE_OK || is_passed_over) {
            continue;
        }
        GyreFile file;
        GyreHit hit = {question->place,
                       ++*rank,
                       &file,
                       found->score,
                       found->hue_distance,
                       &match,
                       found->outlines.count,
                       found->outlines.items,
                       found->outlines.are_in_a,
                       question->path};
        status = index_describe_file(queries->sweep.catalog, &files.items[i], &file, error);
        if (status == GYRE_OK && !queries->callback(queries->user, &hit)) {
            status = FAIL_CANCELLED(error);
        }
    }
    file_list_free(&files);
    return status;
}

static GyreStatus report(void *context, size_t item, Bytes output, GyreError *error) {
    Queries *queries = context;
    const GyreEngine *engine = queries->sweep.index->engine;
    const Reading *reading = bytes_take(&output).start;
    const Question *question = queries->questions.items[item];
    size_t count = queries->questions.count;
    bool is_fault =
        reading->status != GYRE_OK && !(question->is_optional && reading->status == GYRE_ERROR_FORMAT);
    if (is_fault && item + 1 == count && queries->answered == 0) {
        return FAIL(error, reading->status, "%s", reading->error.message);
    }
    if (is_fault) {
        observer_warn(&engine->observer, "%s", reading->error.message);
    }
    if (reading->damaged) {
        engine_warn_damaged(engine, question->path);
    }
    queries->answered += reading->status == GYRE_OK;

    GyreStatus status = GYRE_OK;
    for (size_t rank = 0; status == GYRE_OK && output.size > 0;) {
        status = report_image(queries, &output, question, &rank, error);
    }
    file_list_free(&queries->given_keys);
    return status == GYRE_OK ? observer_progress(&engine->observer, "searching", item + 1, count, error)
                             : status;
}

static GyreStatus admit_images(const Queries *queries, bool *admitted, GyreError *error) {
    FileList files = {0};
    GyreStatus status = catalog_all_files(queries->sweep.catalog, &files, error);
    for (size_t i = 0; status == GYRE_OK && i < files.count; i++) {
        admitted[files.items[i].image] |= file_list_covers(&queries->under, files.items[i].path);
    }
    file_list_free(&files);
    return status;
}

static GyreStatus answer_questions(Queries *queries, GyreError *error) {
    bool is_narrowed = queries->under.count > 0;
    size_t size = sizeof(Common) + (is_narrowed ? catalog_limit(queries->sweep.catalog) : 0);
    Common *request = calloc(1, size);
    if (request == NULL) {
        return FAIL_MEMORY(error);
    }
    request->top = queries->once_per_key ? VIEWS_A_KEY * min_size(queries->top, MAX_IMAGE_ID) : queries->top;
    request->is_narrowed = is_narrowed;
    GyreStatus status = is_narrowed ? admit_images(queries, request->admitted, error) : GYRE_OK;
    Errands errands = {task_query, {request, size}, queries->questions.count,
                       queries,    question_bytes,  report};
    status = status == GYRE_OK ? errands_run(&queries->sweep, &errands, error) : status;
    free(request);
    return status;
}

static GyreStatus run_queries(Queries *queries, const GyreSource *sources, size_t count,
                              const GyreQueryOptions *options, bool walks_folders, GyreError *error) {
    GyreIndex *index = queries->sweep.index;
    GyreStatus status = questions_pose(index->store, sources, count, options->boxes, walks_folders,
                                       &queries->questions, error);
    status = status == GYRE_OK ? index_begin_job(index, &queries->sweep.catalog, error) : status;
    status = status == GYRE_OK
                 ? folders_resolve(queries->sweep.catalog, options->under, &queries->under, error)
                 : status;
    status = status == GYRE_OK ? answer_questions(queries, error) : status;
    if (status == GYRE_OK && count > 0 && queries->answered == 0) {
        status = FAIL(error, GYRE_ERROR_IO,
                      "'%s' has no image that can be read; name an image, or a folder with some",
                      source_name(&sources[count - 1]));
    }
    questions_free(&queries->questions);
    file_list_free(&queries->under);
    return index_end_job(index, status);
}

GyreStatus gyre_query_from(GyreIndex *index, const GyreSource *sources, size_t count,
                           const GyreQueryOptions *options, GyreHitCallback callback, void *user,
                           GyreError *error) {
    GyreQueryOptions own;
    GyreStatus status = options_read(options, &own, sizeof own, error);
    Queries queries = {.sweep.index = index,
                       .top = own.top > 0 ? own.top : DEFAULT_TOP,
                       .callback = callback,
                       .user = user,
                       .once_per_key = own.once_per_key};
    return status == GYRE_OK ? run_queries(&queries, sources, count, &own, true, error) : status;
}

/* NULL when out of memory. */
static GyreSource *sources_at(const char *const *paths, size_t count) {
    GyreSource *sources = array_new_zeroed(count, sizeof *sources);
    for (size_t i = 0; sources != NULL && i < count; i++) {
        sources[i].path = paths[i];
    }
    return sources;
}

GyreStatus gyre_query_with(GyreIndex *index, const char *const *paths, size_t count,
                           const GyreQueryOptions *options, GyreHitCallback callback, void *user,
                           GyreError *error) {
    GyreSource *sources = sources_at(paths, count);
    GyreStatus status = sources != NULL
                            ? gyre_query_from(index, sources, count, options, callback, user, error)
                            : FAIL_MEMORY(error);
    free(sources);
    return status;
}

GyreStatus gyre_query(GyreIndex *index, const char *const *paths, const GyreBox *boxes, size_t count,
                      size_t top, GyreHitCallback callback, void *user, GyreError *error) {
    Queries queries = {.sweep.index = index, .top = top, .callback = callback, .user = user};
    GyreSource *sources = sources_at(paths, count);
    GyreStatus status = sources != NULL ? run_queries(&queries, sources, count,
                                                      &(GyreQueryOptions){.boxes = boxes}, false, error)
                                        : FAIL_MEMORY(error);
    free(sources);
    return status;
}
