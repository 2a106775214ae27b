/* The insides of the public handles. */
#ifndef GYRE_ENGINE_ENGINE_H
#define GYRE_ENGINE_ENGINE_H

#include "base/observer.h"
#include "engine/settings.h"
#include "engine/view_cache.h"
#include "extract/analysis.h"
#include "extract/source.h"
#include "index/catalog.h"

#include <gyre/gyre.h>

typedef struct Communicator Communicator;
typedef struct Task Task;

struct GyreEngine {
    Settings settings;
    CpuLevel level;
    int threads;                /* every parallel region asks for this many */
    int threads_asked;          /* as gyre_engine_new got it */
    Communicator *communicator; /* NULL unless it leads other ranks */
    int rank_count;             /* with its own; 0 without MPI */
    Observer observer;
    pthread_mutex_t observer_mutex;
    Extractor **extractors; /* one for each thread */
};

struct GyreIndex {
    GyreEngine *engine;
    Store *store;
    Store **stores; /* that one, then those that are searched with it */
    size_t store_count, store_capacity;
    Catalog *catalog;   /* kept from call to call, or NULL */
    ViewCache *views;   /* of that catalog */
    FileList to_forget; /* within a change to a manifest: by its shards, when the change ends */
    bool is_in_job;
    GyreChanges changes;
    GyreInfo info;
    GyreCapture capture;
    char capture_format[sizeof((Facts){0}.codec)];
};

/* A job's hold on an index. */
typedef struct {
    GyreIndex *index;
    Catalog *catalog;
} Collection;

/* The calling thread's own. */
Extractor *engine_extractor(const GyreEngine *engine);

/* Reads and analyses a file. A failure's message names it. */
GyreStatus engine_analyse(const GyreEngine *engine, const GyreSource *source, const ExtractSettings *settings,
                          Analysis *analysis, GyreError *error);

/* Reads and decodes a file, and warns if it is not whole. A failure's message names it. */
GyreStatus engine_decode(const GyreEngine *engine, const GyreSource *source, GyreBox box, int max_pixels,
                         Picture *picture, GyreError *error);

void engine_warn_damaged(const GyreEngine *engine, const char *path);

/* Takes over the features, also on failure. */
GyreStatus features_hand_out(Features *features, GyreFeatures **result, GyreError *error);

/* As gyre_index_open and gyre_index_also. */
GyreStatus index_open(GyreEngine *engine, const char *path, DatabaseMode mode, GyreIndex **result,
                      GyreError *error);
GyreStatus index_attach(GyreIndex *index, const char *path, DatabaseMode mode, GyreError *error);

/* Takes over the store, also on failure. */
GyreStatus index_of_store(GyreEngine *engine, Store *store, GyreIndex **result, GyreError *error);

/* Around every job. The catalog is a view of what is committed now, and calls from the job's callbacks keep
 * to it. The second returns `status`. */
GyreStatus index_begin_job(GyreIndex *index, Catalog **catalog, GyreError *error);
GyreStatus index_end_job(GyreIndex *index, GyreStatus status);

/* As index_begin_job, with the other indexes that are searched too. */
GyreStatus index_begin_search(GyreIndex *index, Catalog **catalog, GyreError *error);

/* Likewise, for one that needs no visual words. */
GyreStatus index_begin_listing(GyreIndex *index, Catalog **catalog, GyreError *error);

/* Within a job or outside one. Fails if the path is not indexed. */
GyreStatus index_find_image(GyreIndex *index, const char *path, Catalog **catalog, ImageId *image,
                            GyreError *error);

GyreStatus index_open_catalog(GyreIndex *index, const CatalogScope *scope, GyreError *error);
void index_drop_catalog(GyreIndex *index);

/* Before reading through the store's own connection, outside a job. See database_is_outdated. */
GyreStatus index_reopen_if_outdated(GyreIndex *index, GyreError *error);

/* Both borrow the path, and what the catalog knows of a key. */
GyreStatus describe_file(Catalog *catalog, const FileRecord *file, const ImageRecord *record,
                         GyreFile *described, GyreError *error);
GyreStatus index_describe_file(Catalog *catalog, const FileRecord *file, GyreFile *described,
                               GyreError *error);

/* Around every change to the images. The second settles the index if `status` is GYRE_OK, and returns the
 * first failure. */
GyreStatus index_begin_change(GyreIndex *index, GyreError *error);
GyreStatus index_end_change(GyreIndex *index, GyreStatus status, GyreError *error);

/* Before a job that needs the images' facts: migrates the index and reads those that it lacks, if it is open
 * for writing and nobody else is at it. */
GyreStatus index_upgrade_if_free(GyreIndex *index, GyreError *error);

#endif
