/* What one search for duplicates is asked to look at, and to give. */
#ifndef GYRE_ENGINE_DUPLICATES_SCOPE_H
#define GYRE_ENGINE_DUPLICATES_SCOPE_H

#include "engine/folders.h"

typedef struct {
    GyreScope scope;
    bool with_similar;
    bool with_opaque;  /* videos, and RAW files that cannot be decoded */
    bool with_reviews; /* each member gets its GyreReview */
    bool ignores_choices;
    bool trusts_stamps;        /* the caller makes the last check itself, or moves nothing */
    bool wants_new;            /* of the files that are looked up */
    const GyreSource *sources; /* to look up as well */
    size_t source_count;
} Request;

typedef struct {
    Request request;
    FileList under, keep;
    Places places;
    Decisions decisions;
} Scope;

/* Free it also after a failure. */
GyreStatus scope_load(Catalog *catalog, const Request *request, Scope *scope, GyreError *error);
void scope_free(Scope *scope);

static inline bool scope_wants_relations(const Scope *scope, unsigned relations) {
    return scope->request.scope.only == 0 || (scope->request.scope.only & relations) != 0;
}

static inline bool scope_wants_size(const Scope *scope, const FileRecord *file) {
    return (uint64_t)file->stamp.size >= scope->request.scope.least_bytes;
}

#endif
