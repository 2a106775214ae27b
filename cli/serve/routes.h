/* The routes. To add one: a function in routes/, a line in routes.c, and its entry in web/openapi.json. */
#ifndef GYRE_CLI_SERVE_ROUTES_H
#define GYRE_CLI_SERVE_ROUTES_H

#include "cli/serve/request.h"

/* Runs on the connection's thread, once the whole request is in. */
typedef GyreStatus Answer(Request *request, GyreError *error);

struct Route {
    const char *method;
    const char *path;
    const char *parameters; /* that it takes, parted by spaces */
    int uploads;            /* at most */
    Answer *answer;
};

Answer answer_health, answer_info, answer_images, answer_image, answer_thumbnail, answer_preview,
    answer_search, answer_match, answer_duplicates, answer_pairs, answer_sets, answer_projects, answer_key,
    answer_key_put, answer_key_removal, answer_addition, answer_removal, answer_asset, answer_picture,
    answer_review, answer_surplus, answer_decisions;

/* Sets the request's route and image. */
GyreStatus routes_find(Request *request, const char *method, GyreError *error);

#endif
