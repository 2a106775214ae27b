#include "engine/search/requests.h"

#include "base/error.h"
#include "base/memory.h"
#include "engine/indexing/walk.h"

#include <stdlib.h>

static GyreStatus append(QueryRequests *requests, const QueryRequest *pattern, const char *path,
                         GyreError *error) {
    size_t size = strlen(path) + 1;
    QueryRequest *request = malloc(sizeof *request + size);
    if (request == NULL ||
        !array_reserve(&requests->items, &requests->capacity, requests->count + 1, sizeof(QueryRequest *))) {
        free(request);
        return FAIL_MEMORY(error);
    }
    *request = *pattern;
    memcpy(request->path, path, size);
    requests->items[requests->count++] = request;
    return GYRE_OK;
}

static GyreStatus append_folder(const Store *store, QueryRequests *requests, QueryRequest *pattern,
                                const char *folder, GyreError *error) {
    Survey survey;
    GyreStatus status = walk_paths(store, (GyreTexts){&folder, 1}, NULL, &survey, error);
    for (size_t i = 0; status == GYRE_OK && i < survey.files.count; i++) {
        pattern->is_optional = !image_file_has_image_name(survey.files.items[i].path);
        status = append(requests, pattern, survey.files.items[i].path, error);
    }
    survey_free(&survey);
    return status;
}

GyreStatus requests_list(const Store *store, const GyreSource *sources, size_t count, const GyreBox *boxes,
                         bool walks_folders, QueryRequests *requests, GyreError *error) {
    *requests = (QueryRequests){0};
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < count; i++) {
        const char *path = sources[i].path;
        bool is_file = path != NULL && sources[i].bytes == NULL && sources[i].pixels == NULL;
        QueryRequest pattern = {.box = boxes != NULL ? boxes[i] : WHOLE_IMAGE,
                                .place = i,
                                .in_memory = is_file ? NULL : &sources[i]};
        struct stat facts;
        status = is_file && walks_folders && stat(path, &facts) == 0 && S_ISDIR(facts.st_mode)
                     ? append_folder(store, requests, &pattern, path, error)
                     : append(requests, &pattern, is_file ? path : source_label(i).text, error);
    }
    return status;
}

void requests_free(QueryRequests *requests) {
    for (size_t i = 0; i < requests->count; i++) {
        free(requests->items[i]);
    }
    free((void *)requests->items);
}
