#include "engine/indexing/intake.h"

#include "base/error.h"
#include "base/numbers.h"
#include "base/pipeline.h"
#include "engine/indexing/plan.h"
#include "extract/facts/inspect.h"
#include "index/opaque.h"
#include "index/upkeep.h"

#include <pthread.h>
#include <stdlib.h>

/* Between rounds the inverted file may catch up. */
enum { FILES_A_ROUND = 1024 };

/* A file's earlier place is sought among this many with its content, or a thousand copies would be quadratic.
 */
enum { MOST_EARLIER_PLACES = 16 };

typedef struct {
    GyreIndex *index;
    const Survey *survey;
    const FileList *files;
    size_t first;
    Database *lookup; /* a connection of its own, so that asking never waits for a write */
    pthread_mutex_t lookup_mutex;
} Intake;

typedef struct {
    GyreStatus status;
    GyreError error;
    bool is_fatal;   /* the failure is not the file's */
    bool is_foreign; /* it is no image, and does not claim to be one */
    bool is_raw;     /* a RAW file that cannot be decoded */
    ContentHash hash;
    bool is_known;
    Analysis analysis;
} Reading;

static GyreStatus look_up(Intake *intake, Reading *reading) {
    ImageId image = 0;
    pthread_mutex_lock(&intake->lookup_mutex);
    GyreStatus status = images_find(intake->lookup, &reading->hash, &image, &reading->error);
    pthread_mutex_unlock(&intake->lookup_mutex);
    reading->is_known = image != 0;
    reading->is_fatal = status != GYRE_OK;
    return status;
}

static GyreStatus check_unchanged(const FileRecord *record, GyreError *error) {
    struct stat facts;
    FileStamp now = stat(record->path, &facts) == 0 ? file_stamp(&facts) : (FileStamp){.size = -1};
    if (now.size != record->stamp.size || now.modified != record->stamp.modified) {
        return FAIL(error, GYRE_ERROR_IO, "it changed during the run; index it again when it is at rest");
    }
    return GYRE_OK;
}

static void read_file(void *context, size_t item, void *result) {
    Intake *intake = context;
    Reading *reading = result;
    const GyreEngine *engine = intake->index->engine;
    const FileRecord *record = &intake->files->items[intake->first + item];

    ImageFile file;
    GyreStatus status = image_file_read(record->path, &file, &reading->error);
    reading->is_foreign = status == GYRE_ERROR_FORMAT && record->image == 0 &&
                          !survey_expects_image(intake->survey, record->path);
    if (status == GYRE_OK) {
        status = check_unchanged(record, &reading->error);
    }
    if (status == GYRE_OK) {
        reading->hash = content_hash(file.bytes, file.size);
        status = look_up(intake, reading);
    }
    if (status == GYRE_OK && !reading->is_known) {
        status = analysis_run(engine_extractor(engine), &file, WHOLE_IMAGE, &engine->settings.extract,
                              &reading->analysis, &reading->error);
        reading->is_raw = status == GYRE_ERROR_FORMAT && inspect_is_raw(&file);
    }
    if (status == GYRE_OK && !reading->is_known) {
        status = inspect_file(&file, &reading->analysis.decoding, &reading->analysis.facts, &reading->error);
    }
    image_file_free(&file);
    reading->status = status;
}

static void release_reading(void *result) {
    analysis_free(&((Reading *)result)->analysis);
}

/* If a file with the same content is gone, the new one is that file, moved. */
static GyreStatus forget_earlier_place(Database *database, ImageId image, bool *moved, GyreError *error) {
    FileList places = {0};
    GyreStatus status = files_of_image(database, image, MOST_EARLIER_PLACES, &places, error);
    for (size_t i = 0; status == GYRE_OK && !*moved && i < places.count; i++) {
        *moved = file_is_gone(places.items[i].path);
        status = *moved ? files_remove(database, places.items[i].path, error) : GYRE_OK;
    }
    file_list_free(&places);
    return status;
}

static GyreStatus store_file(GyreIndex *index, FileRecord record, const Reading *reading, GyreError *error) {
    Database *database = index->store->database;
    ImageId earlier = record.image;
    bool moved = false;
    GyreStatus status = images_find(database, &reading->hash, &record.image, error);
    if (status == GYRE_OK && record.image == 0) {
        status = reading->is_known
                     ? FAIL_DAMAGED(database, "an image went missing", error)
                     : images_add(database, &reading->hash, &reading->analysis, &record.image, error);
    } else if (status == GYRE_OK && earlier == 0) {
        status = forget_earlier_place(database, record.image, &moved, error);
    }
    if (status != GYRE_OK) {
        return status;
    }

    GyreChanges *changes = &index->changes;
    changes->added += earlier == 0 && !moved;
    changes->moved += moved;
    changes->updated += earlier != 0 && earlier != record.image;
    changes->unchanged += earlier == record.image;
    if (reading->analysis.decoding.is_damaged) {
        observer_warn(&index->engine->observer, "'%s' is cut short or damaged; indexed the part that decodes",
                      record.path);
        changes->damaged++;
    }
    status = opaque_remove(database, record.path, error);
    return status == GYRE_OK ? files_put(database, &record, error) : status;
}

static GyreStatus skip_file(GyreIndex *index, const FileRecord *record, const Reading *reading,
                            GyreError *error) {
    if (reading->is_fatal) {
        return FAIL(error, reading->status, "%s", reading->error.message);
    }
    index->changes.unsupported += reading->is_raw;
    if (!reading->is_foreign && !reading->is_raw) {
        observer_warn(&index->engine->observer, "skipped '%s': %s", record->path, reading->error.message);
        index->changes.skipped++;
    }
    /* What the index holds is no longer what the file shows. If it only could not be read, it may well be. */
    bool is_stale =
        record->image != 0 && (reading->status == GYRE_ERROR_FORMAT || reading->status == GYRE_ERROR_LIMIT);
    Database *database = index->store->database;
    GyreStatus status = is_stale ? files_remove(database, record->path, error) : GYRE_OK;
    return status == GYRE_OK && reading->is_raw ? opaque_put(database, record, &reading->hash, error)
                                                : status;
}

static GyreStatus take_reading(void *context, size_t item, void *result, GyreError *error) {
    const Intake *intake = context;
    const Reading *reading = result;
    GyreIndex *index = intake->index;
    const FileRecord *record = &intake->files->items[intake->first + item];
    GyreStatus status = reading->status == GYRE_OK ? store_file(index, *record, reading, error)
                                                   : skip_file(index, record, reading, error);
    return status == GYRE_OK
               ? store_step(index->store, "indexing", intake->first + item + 1, intake->files->count, error)
               : status;
}

GyreStatus intake_files(GyreIndex *index, const Survey *survey, const FileList *files, GyreError *error) {
    if (files->count == 0) {
        return GYRE_OK;
    }
    Store *store = index->store;
    Intake intake = {
        .index = index, .survey = survey, .files = files, .lookup_mutex = PTHREAD_MUTEX_INITIALIZER};
    GyreStatus status = store_connect_reader(store, &intake.lookup, error);
    for (; status == GYRE_OK && intake.first < files->count; intake.first += FILES_A_ROUND) {
        status = intake.first > 0 ? upkeep_catch_up(store, error) : GYRE_OK;
        if (status == GYRE_OK) {
            Pipeline pipeline = {min_size(FILES_A_ROUND, files->count - intake.first),
                                 sizeof(Reading),
                                 &intake,
                                 read_file,
                                 take_reading,
                                 release_reading};
            status = pipeline_run(&pipeline, index->engine->threads, error);
        }
    }
    database_close(intake.lookup);
    return status;
}
