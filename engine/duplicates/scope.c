#include "engine/duplicates/scope.h"

/* What a link in a folder to keep leads to is part of that folder, as its owner sees it. */
static GyreStatus keep_link_targets(Scope *scope, GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < scope->places.symlink_count; i++) {
        const Symlink *link = &scope->places.symlinks[i];
        if (file_list_covers(&scope->keep, link->path) && !file_list_covers(&scope->keep, link->target)) {
            status = file_list_add_path(&scope->keep, link->target, error);
            file_list_sort(&scope->keep);
        }
    }
    return status;
}

GyreStatus scope_load(Catalog *catalog, const Request *request, Scope *scope, GyreError *error) {
    *scope = (Scope){.request = *request};
    GyreStatus status = folders_resolve(catalog, request->scope.under, &scope->under, error);
    status = status == GYRE_OK ? folders_resolve(catalog, request->scope.keep, &scope->keep, error) : status;
    status = status == GYRE_OK ? catalog_places(catalog, &scope->places, error) : status;
    status = status == GYRE_OK ? keep_link_targets(scope, error) : status;
    return status == GYRE_OK ? catalog_decisions(catalog, &scope->decisions, error) : status;
}

void scope_free(Scope *scope) {
    file_list_free(&scope->under);
    file_list_free(&scope->keep);
    places_free(&scope->places);
    decisions_free(&scope->decisions);
}
