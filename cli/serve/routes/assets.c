#include "cli/serve/routes/assets.h"

#include "base/memory.h"
#include "base/path.h"
#include "cli/serve/routes.h"

#include <string.h>

/* Names and texts, and then NULL. */
extern const char *const web_files[][2];

const char *const *asset_find(const char *url) {
    const char *name = strcmp(url, "/") == 0 ? "index.html" : url + (*url == '/');
    for (size_t i = 0; web_files[i][0] != NULL; i++) {
        if (strcmp(web_files[i][0], name) == 0) {
            return web_files[i];
        }
    }
    return NULL;
}

GyreStatus answer_asset(Request *request, GyreError *error) {
    (void)error;
    static const char *const types[][2] = {{"html", "text/html; charset=utf-8"},
                                           {"js", "text/javascript; charset=utf-8"},
                                           {"css", "text/css; charset=utf-8"},
                                           {"svg", "image/svg+xml"},
                                           {"json", "application/json"}};
    const char *const *asset = asset_find(request->url);
    size_t kind = 0;
    while (kind + 1 < COUNT_OF(types) && !path_has_extension(asset[0], types[kind][0])) {
        kind++;
    }
    request_answer_with(request, types[kind][1], asset[1], strlen(asset[1]));
    return GYRE_OK;
}
