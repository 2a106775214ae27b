/* gyre_query: many image files, searched for in parallel and answered in order. */
#include "base/error.h"
#include "base/memory.h"
#include "engine/search/retrieval.h"
#include "engine/team/errands.h"

#include <stdlib.h>
#include <string.h>

/* A task's input. */
typedef struct {
    GyreBox box;
    char path[];
} Question;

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
    GyreStatus found = store_owns_file(sweep->index->store, question->path)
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
    Query query = {.box = question->box};
    Reading reading = {0};
    GyreStatus status = read_question(sweep, question, &query, &reading, error);
    packet_put(output, &reading, sizeof reading);

    Retrieval retrieval = {0};
    if (status == GYRE_OK && reading.status == GYRE_OK) {
        status = retrieve(sweep->index->engine, sweep->catalog, &query, *(const size_t *)common, &retrieval,
                          error);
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
    Question **questions;
    size_t count, top;
    GyreHitCallback callback;
    void *user;
    size_t answered;
} Queries;

static Bytes question_bytes(void *context, size_t item) {
    const Question *question = ((const Queries *)context)->questions[item];
    return (Bytes){question, sizeof *question + strlen(question->path) + 1};
}

/* An image is a hit once for each file that holds it. */
static GyreStatus report_image(const Queries *queries, Bytes *output, size_t query, size_t *rank,
                               GyreError *error) {
    const Retrieved *found = bytes_take(output).start;
    const GyreCorrespondence *inliers = bytes_take(output).start;
    GyreMatch match = comparison_to_match(&found->comparison);
    match.inliers = match.verified ? inliers : NULL;
    FileList files = {0};
    GyreStatus status = catalog_files(queries->sweep.catalog, found->image, &files, error);
    for (size_t i = 0; status == GYRE_OK && i < files.count && *rank < queries->top; i++) {
        GyreFile file;
        GyreHit hit = {query,
                       ++*rank,
                       &file,
                       found->score,
                       found->hue_distance,
                       &match,
                       found->outlines.count,
                       found->outlines.items,
                       found->outlines.are_in_a};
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
    if (reading->status != GYRE_OK && item + 1 == queries->count && queries->answered == 0) {
        return FAIL(error, reading->status, "%s", reading->error.message);
    }
    if (reading->status != GYRE_OK) {
        observer_warn(&engine->observer, "%s", reading->error.message);
    }
    if (reading->damaged) {
        engine_warn_damaged(engine, queries->questions[item]->path);
    }
    queries->answered += reading->status == GYRE_OK;

    GyreStatus status = GYRE_OK;
    for (size_t rank = 0; status == GYRE_OK && output.size > 0;) {
        status = report_image(queries, &output, item, &rank, error);
    }
    return status == GYRE_OK
               ? observer_progress(&engine->observer, "searching", item + 1, queries->count, error)
               : status;
}

static bool pose_questions(Queries *queries, const char *const *paths, const GyreBox *boxes) {
    queries->questions = array_new_zeroed(queries->count, sizeof(Question *));
    for (size_t i = 0; queries->questions != NULL && i < queries->count; i++) {
        size_t size = strlen(paths[i]) + 1;
        Question *question = queries->questions[i] = malloc(sizeof *question + size);
        if (question == NULL) {
            return false;
        }
        question->box = boxes != NULL ? boxes[i] : WHOLE_IMAGE;
        memcpy(question->path, paths[i], size);
    }
    return queries->questions != NULL;
}

GyreStatus gyre_query(GyreIndex *index, const char *const *paths, const GyreBox *boxes, size_t count,
                      size_t top, GyreHitCallback callback, void *user, GyreError *error) {
    Queries queries = {{index, NULL}, NULL, count, top, callback, user, 0};
    GyreStatus status = pose_questions(&queries, paths, boxes)
                            ? index_begin_job(index, &queries.sweep.catalog, error)
                            : FAIL_MEMORY(error);
    if (status == GYRE_OK) {
        Errands errands = {task_query, {&top, sizeof top}, count, &queries, question_bytes, report};
        status = errands_run(&queries.sweep, &errands, error);
    }
    for (size_t i = 0; queries.questions != NULL && i < count; i++) {
        free(queries.questions[i]);
    }
    free((void *)queries.questions);
    return index_end_job(index, status);
}
