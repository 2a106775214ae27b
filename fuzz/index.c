/* Changes the stored numbers and blobs of a sample index, mends their checksums so that the changes get
 * through, and reads it every way. The input is a job and a format, then a list of changes. */
#include "engine/duplicates/resemblance.h"
#include "engine/search/retrieval.h"
#include "fuzz/target.h"

#include <sqlite3.h>
#include <string.h>
#include <unistd.h>

/* The build gives the project's folder. */
#ifndef SOURCE
#define SOURCE ""
#endif

typedef struct {
    uint8_t column, row, size, kind;
    uint32_t offset;
    uint8_t bytes[8];
} Change;

static const char *const COLUMNS[][2] = {{"features", "data"},
                                         {"thumbnails", "data"},
                                         {"centres", "data"},
                                         {"blocks", "data"},
                                         {"links", "data"},
                                         {"images", "colour"},
                                         {"images", "width"},
                                         {"images", "height"},
                                         {"images", "quality"},
                                         {"images", "feature_count"},
                                         {"segments", "lengths"},
                                         {"segments", "first_image"},
                                         {"segments", "postings"},
                                         {"segments", "last_image"},
                                         {"segments", "block_words"},
                                         {"links", "b"},
                                         {"state", "images"},
                                         {"state", "features"},
                                         {"state", "home"},
                                         {"vocabularies", "active"},
                                         {"upright", "data"},
                                         {"upright", "count"},
                                         {"facts", "data"}};

/* Format 1 lacks the last few. */
enum { JOBS = 5, FORMATS = 2, NEWER_COLUMNS = 3 };
static const char *const SAMPLES[FORMATS] = {"file:" SOURCE "tests/fixtures/format-1.gyre?immutable=1",
                                             "file:" SOURCE "tests/fixtures/format-2.gyre?immutable=1"};

static const char MEND_NEWER[] =
    "UPDATE upright SET checksum = hash(data, 0); UPDATE facts SET checksum = hash(data, 0)";

static const char MEND[] =
    "UPDATE features SET checksum = iif(length(data) % 144, hash(data, 0),"
    " hash(substr(data, length(data) / 9 + 1), hash(substr(data, 1, length(data) / 9), 0)));"
    "UPDATE thumbnails SET checksum = hash(data, 0); UPDATE centres SET checksum = hash(data, 0);"
    "UPDATE images SET checksum = hash(CAST(hash || pack(4, width, height, quality, orientation, "
    "has_more_pages, feature_count) || colour AS BLOB), 0);"
    "UPDATE segments SET checksum = hash(lengths, hash(pack(8, first_image, postings, block_words), 0));"
    "UPDATE links SET checksum = hash(data, hash(pack(4, a, b), (SELECT settings FROM searches WHERE job = "
    "links.job)));";

static void hash_function(sqlite3_context *context, int count, sqlite3_value **values) {
    const void *bytes = sqlite3_value_blob(values[0]);
    sqlite3_result_int64(context, checksum(bytes, (size_t)sqlite3_value_bytes(values[0]),
                                           sqlite3_value_int64(values[count - 1])));
}

static void pack_function(sqlite3_context *context, int count, sqlite3_value **values) {
    char bytes[64];
    int width = sqlite3_value_int(values[0]);
    for (int i = 1; i < count; i++) {
        memcpy(bytes + (i - 1) * width, &(int64_t){sqlite3_value_int64(values[i])}, (size_t)width);
    }
    sqlite3_result_blob(context, bytes, (count - 1) * width, SQLITE_TRANSIENT);
}

/* Sets a number; overwrites part of a blob, or cuts it short. */
static void change_function(sqlite3_context *context, int count, sqlite3_value **values) {
    Change change;
    memcpy(&change, sqlite3_value_blob(values[count - 1]), sizeof change);
    size_t size = 1 + change.size % sizeof change.bytes;
    if (sqlite3_value_type(values[0]) == SQLITE_INTEGER) {
        int64_t number = 0;
        memcpy(&number, change.bytes, size);
        sqlite3_result_int64(context, number);
        return;
    }
    const void *old = sqlite3_value_blob(values[0]);
    size_t length = (size_t)sqlite3_value_bytes(values[0]);
    char *bytes = calloc(length + sizeof change.bytes, 1);
    REQUIRE(bytes != NULL);
    memcpy(bytes, length > 0 ? old : "", length);
    memcpy(bytes + change.offset % (length + 1), change.bytes, size);
    sqlite3_result_blob(context, bytes, (int)(change.kind == 255 ? change.offset % (length + 1) : length),
                        free);
}

static void make_index(const char *path, bool is_newer, const uint8_t *data, size_t size) {
    sqlite3 *sample;
    sqlite3 *copy;
    store_delete_files(path);
    REQUIRE(sqlite3_open_v2(SAMPLES[is_newer], &sample, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, NULL) ==
            SQLITE_OK);
    REQUIRE(sqlite3_open(path, &copy) == SQLITE_OK);
    sqlite3_exec(copy, "PRAGMA synchronous = OFF", NULL, NULL, NULL);
    sqlite3_backup *backup = sqlite3_backup_init(copy, "main", sample, "main");
    REQUIRE(sqlite3_backup_step(backup, -1) == SQLITE_DONE);
    sqlite3_backup_finish(backup);
    sqlite3_close(sample);

    sqlite3_create_function(copy, "hash", 2, SQLITE_UTF8, NULL, hash_function, NULL, NULL);
    sqlite3_create_function(copy, "pack", -1, SQLITE_UTF8, NULL, pack_function, NULL, NULL);
    sqlite3_create_function(copy, "change", 2, SQLITE_UTF8, NULL, change_function, NULL, NULL);
    for (const uint8_t *change = data; change + sizeof(Change) <= data + size; change += sizeof(Change)) {
        const char *const *column =
            COLUMNS[change[0] % (sizeof COLUMNS / sizeof *COLUMNS - (is_newer ? 0 : NEWER_COLUMNS))];
        char *sql = sqlite3_mprintf(
            "UPDATE %s SET %s = change(%s, ?) WHERE rowid = (SELECT rowid FROM %s LIMIT 1 OFFSET %d)",
            column[0], column[1], column[1], column[0], change[1] % 4);
        sqlite3_stmt *statement;
        REQUIRE(sqlite3_prepare_v2(copy, sql, -1, &statement, NULL) == SQLITE_OK);
        sqlite3_bind_blob(statement, 1, change, sizeof(Change), SQLITE_STATIC);
        sqlite3_step(statement);
        sqlite3_finalize(statement);
        sqlite3_free(sql);
    }
    REQUIRE(sqlite3_exec(copy, MEND, NULL, NULL, NULL) == SQLITE_OK);
    REQUIRE(!is_newer || sqlite3_exec(copy, MEND_NEWER, NULL, NULL, NULL) == SQLITE_OK);
    sqlite3_close(copy);
}

static bool take_pair(void *user, const GyrePair *pair) {
    (void)user;
    return pair->set >= 1;
}

/* Duplicates and queries want image files, so their parts are called directly. */
static void search(const Collection *collection) {
    Query query = {0};
    const ImageRecord *record;
    Retrieval retrieval = {0};
    if (catalog_has(collection->catalog, 1) &&
        catalog_record(collection->catalog, 1, &record, NULL) == GYRE_OK &&
        catalog_features(collection->catalog, 1, FEATURES_ORIENTED, &query.analysis.features, NULL) ==
            GYRE_OK) {
        query.analysis.colour = record->colour;
        retrieve(collection, &query, 3, &retrieval, NULL);
    }
    retrieval_free(&retrieval);
    analysis_free(&query.analysis);
}

static void judge(const Collection *collection) {
    Resemblance resemblance = {0};
    if (catalog_has(collection->catalog, 1) && catalog_has(collection->catalog, 2)) {
        TASK_RESEMBLANCE.run(collection, NULL, &(LinkEnds){1, 2}, &resemblance, NULL);
    }
}

static bool show_file(void *index, const GyreFile *file) {
    uint8_t *bytes;
    size_t size;
    gyre_index_thumbnail(index, file->path, 16, &bytes, &size, NULL);
    free(bytes);
    return true;
}

/* One job a run, so that the fuzzer can favour the quick ones. */
static void run_job(GyreIndex *index, int job, bool is_changed) {
    Collection collection = {index, NULL};
    if (job == 0) {
        REQUIRE(gyre_index_check(index, NULL) == GYRE_OK || is_changed);
    } else if (job == 1) {
        gyre_pairs(index, 10, 0, take_pair, NULL, NULL);
    } else if (job == 2) {
        gyre_index_list(index, show_file, index, NULL);
    } else if (index_begin_job(index, &collection.catalog, NULL) == GYRE_OK) {
        (job == 3 ? search : judge)(&collection);
        index_end_job(index, GYRE_OK);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static GyreEngine *engine;
    REQUIRE(engine != NULL || gyre_engine_new(NULL, 1, &engine, NULL) == GYRE_OK);
    char path[64];
    snprintf(path, sizeof path, "/dev/shm/gyre-fuzz-%ld", (long)getpid());
    int choice = size > 0 ? data[0] : 0;
    make_index(path, choice / JOBS % FORMATS > 0, data + (size > 0), size - (size > 0));

    GyreIndex *index;
    REQUIRE(gyre_index_open(engine, path, GYRE_OPEN_WRITE, &index, NULL) == GYRE_OK);
    run_job(index, choice % JOBS, size > sizeof(Change));
    gyre_index_close(index);
    store_delete_files(path);
    return 0;
}
