#include "cli/serve/routes.h"

#include "base/memory.h"
#include "cli/serve/routes/assets.h"

#include <stdlib.h>
#include <string.h>

static const Route ROUTES[] = {
    {"GET", "/api/health", "", 0, answer_health},
    {"GET", "/api/info", "", 0, answer_info},
    {"GET", "/api/images", "name words offset limit", 0, answer_images},
    {"POST", "/api/images", "", 1, answer_addition},
    {"GET", "/api/images/{id}", "", 0, answer_image},
    {"DELETE", "/api/images/{id}", "path", 0, answer_removal},
    {"GET", "/api/images/{id}/thumbnail", "size", 0, answer_thumbnail},
    {"GET", "/api/images/{id}/picture", "", 0, answer_picture},
    {"GET", "/api/keys/{key}", "", 0, answer_key},
    {"PUT", "/api/keys/{key}", "view data", 1, answer_key_put},
    {"DELETE", "/api/keys/{key}", "view", 0, answer_key_removal},
    {"POST", "/api/thumbnail", "size", 1, answer_preview},
    {"GET", "/api/search", "id box top verified once_per_key", 0, answer_search},
    {"POST", "/api/search", "box top verified once_per_key", 1, answer_search},
    {"GET", "/api/match", "a b box points", 0, answer_match},
    {"POST", "/api/match", "a b box points", 2, answer_match},
    {"GET", "/api/duplicates", "similar offset limit wait cached", 0, answer_duplicates},
    {"GET", "/api/review", "offset limit wait cached", 0, answer_review},
    {"GET", "/api/surplus", "offset limit wait cached", 0, answer_surplus},
    {"POST", "/api/decisions", "", 1, answer_decisions},
    {"GET", "/api/pairs", "top set offset limit wait cached", 0, answer_pairs},
    {"GET", "/api/sets", "top kind offset limit wait cached", 0, answer_sets},
    {"GET", "/api/projects", "top set offset limit wait cached", 0, answer_projects},
};

static const Route ASSET_ROUTE = {"GET", NULL, NULL, 0, answer_asset};

static bool path_fits(const char *pattern, Request *request) {
    const char *url = request->url;
    uint64_t *image = &request->image;
    /* A key may hold a slash, so it is all the rest. */
    const char *rest = strstr(pattern, "{key}");
    if (rest != NULL) {
        bool fits = strncmp(pattern, url, (size_t)(rest - pattern)) == 0;
        request->key = fits ? url + (rest - pattern) : NULL;
        return fits;
    }
    const char *gap = strstr(pattern, "{id}");
    if (gap == NULL) {
        return strcmp(pattern, url) == 0;
    }
    size_t head = (size_t)(gap - pattern);
    size_t digits = strncmp(pattern, url, head) == 0 ? strspn(url + head, "0123456789") : 0;
    *image = digits > 0 ? strtoull(url + head, NULL, 10) : 0;
    return digits > 0 && strcmp(gap + strlen("{id}"), url + head + digits) == 0;
}

static bool is_listed(const char *words, const char *word) {
    for (size_t length; *words != '\0'; words += length + (words[length] == ' ')) {
        length = strcspn(words, " ");
        if (length == strlen(word) && strncmp(words, word, length) == 0) {
            return true;
        }
    }
    return false;
}

/* A mistyped parameter must not pass for its default. */
static enum MHD_Result check_parameter(void *context, enum MHD_ValueKind kind, const char *key,
                                       const char *value) {
    (void)kind, (void)value;
    Request *request = context;
    const char *known = request->route->parameters;
    if (*key != '\0' && !is_listed(known, key)) {
        request->status =
            FAIL(&request->error, GYRE_ERROR_ARGUMENT, "%s %s has no parameter '%.200s'; it takes: %s",
                 request->route->method, request->route->path, key, *known != '\0' ? known : "none");
    }
    return request->status == GYRE_OK ? MHD_YES : MHD_NO;
}

GyreStatus routes_find(Request *request, const char *method, GyreError *error) {
    method = strcmp(method, "HEAD") == 0 ? "GET" : method;
    char allowed[48] = "";
    char *end = allowed;
    for (const Route *route = ROUTES; route < ROUTES + COUNT_OF(ROUTES); route++) {
        if (!path_fits(route->path, request)) {
            continue;
        }
        if (strcmp(route->method, method) == 0) {
            request->route = route;
            MHD_get_connection_values(request->connection, MHD_GET_ARGUMENT_KIND, check_parameter, request);
            return request->status;
        }
        end = stpcpy(stpcpy(end, end > allowed ? ", " : ""), route->method);
    }

    if (asset_find(request->url) != NULL) {
        request->route = &ASSET_ROUTE;
        if (strcmp(method, "GET") == 0) {
            return GYRE_OK;
        }
        stpcpy(allowed, "GET");
    }
    if (*allowed == '\0') {
        return REFUSE(request, MHD_HTTP_NOT_FOUND, error,
                      "there is nothing at '%.200s'; /openapi.json lists the routes", request->url);
    }
    request_add_header(request, "Allow", "%s", allowed);
    return REFUSE(request, MHD_HTTP_METHOD_NOT_ALLOWED, error, "'%.200s' does not take %.20s; use %s",
                  request->url, method, allowed);
}
