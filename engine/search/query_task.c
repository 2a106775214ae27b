#include "engine/search/query_task.h"

#include "base/error.h"
#include "base/memory.h"
#include "engine/task_table.h"

static GyreStatus load_indexed(Catalog *catalog, ImageId image, Analysis *analysis, GyreError *error) {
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

static bool is_index_file(const GyreIndex *index, const char *path) {
    bool is_one = false;
    for (size_t i = 0; !is_one && i < index->store_count; i++) {
        is_one = store_owns_file(index->stores[i], path);
    }
    return is_one;
}

/* Fails only for the index's sake: trouble with the file goes into the outcome. */
static GyreStatus read_request(const Collection *collection, const QueryRequest *request, Query *query,
                               QueryResult *outcome, GyreError *error) {
    const GyreEngine *engine = collection->index->engine;
    Analysis *analysis = &query->analysis;
    ImageFile *file = &query->file;
    GyreError cause;
    GyreStatus found = request->in_memory != NULL ? source_read(request->in_memory, file, &cause)
                       : is_index_file(collection->index, request->path)
                           ? FAIL(&cause, GYRE_ERROR_FORMAT, "it belongs to the index; name an image file")
                           : image_file_read(request->path, file, &cause);

    ImageId image = 0;
    GyreStatus status = GYRE_OK;
    if (found == GYRE_OK && box_is_whole(request->box)) {
        ContentHash hash = content_hash(file->bytes, file->size);
        status = catalog_find_content(collection->catalog, &hash, &image, error);
    } else if (found == GYRE_ERROR_IO && box_is_whole(request->box)) {
        catalog_find(collection->catalog, request->path, &image, NULL);
    }

    if (image != 0) {
        status = load_indexed(collection->catalog, image, analysis, error);
        found = GYRE_OK;
    } else if (found == GYRE_OK) {
        found = analysis_run(engine_extractor(engine), file, request->box, &engine->settings.extract,
                             analysis, &cause);
    }
    outcome->damaged = analysis->decoding.is_damaged;
    if (found != GYRE_OK) {
        outcome->status = FAIL(&outcome->error, found, "cannot read '%s': %s", request->path, cause.message);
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

static GyreStatus run_request(const Collection *collection, const void *common, const void *input,
                              void *result, GyreError *error) {
    const QueryRequest *request = input;
    const QueryLimits *limits = common;
    QueryResult *outcome = result;
    Query query = {.box = request->box, .admitted = limits->admitted};
    GyreStatus status = read_request(collection, request, &query, outcome, error);
    if (status == GYRE_OK && outcome->status == GYRE_OK) {
        status = retrieve(collection, &query, limits->top, &outcome->retrieval, error);
    }
    for (size_t i = 0; i < outcome->retrieval.count; i++) {
        unbox(&outcome->retrieval.items[i], request->box);
    }
    analysis_free(&query.analysis);
    image_file_free(&query.file);
    return status;
}

static void pack_limits(const void *value, Packet *packet) {
    const QueryLimits *limits = value;
    packet_put(packet, limits, sizeof *limits);
    packet_put(packet, limits->admitted, limits->admitted_count);
}

static bool unpack_limits(const GyreEngine *engine, Bytes *bytes, void *value) {
    (void)engine;
    QueryLimits *limits = value;
    *limits = *(const QueryLimits *)bytes_take(bytes).start;
    Bytes admitted = bytes_take(bytes);
    limits->admitted = admitted.size > 0 ? admitted.start : NULL;
    return true;
}

static void pack_result(const void *value, Packet *packet) {
    const QueryResult *outcome = value;
    packet_put(packet, outcome, sizeof *outcome);
    for (size_t i = 0; i < outcome->retrieval.count; i++) {
        packet_put(packet, &outcome->retrieval.items[i], sizeof(Retrieved));
        comparison_pack(&outcome->retrieval.items[i].comparison, packet);
    }
}

static bool unpack_result(const GyreEngine *engine, Bytes *bytes, void *value) {
    (void)engine;
    QueryResult *outcome = value;
    *outcome = *(const QueryResult *)bytes_take(bytes).start;
    size_t count = outcome->retrieval.count;
    outcome->retrieval = (Retrieval){array_new(count, sizeof(Retrieved)), 0};
    bool is_done = outcome->retrieval.items != NULL;
    while (is_done && outcome->retrieval.count < count) {
        Retrieved *hit = &outcome->retrieval.items[outcome->retrieval.count++];
        *hit = *(const Retrieved *)bytes_take(bytes).start;
        is_done = comparison_unpack(bytes, &hit->comparison);
    }
    return is_done;
}

static void release_result(void *value) {
    retrieval_free(&((QueryResult *)value)->retrieval);
}

const Task TASK_QUERY = {.run = run_request,
                         .common = {sizeof(QueryLimits), pack_limits, unpack_limits, NULL},
                         .result = {sizeof(QueryResult), pack_result, unpack_result, release_result}};
