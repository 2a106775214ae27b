/* The files of web/, which the build puts into the program. */
#ifndef GYRE_CLI_SERVE_ROUTES_ASSETS_H
#define GYRE_CLI_SERVE_ROUTES_ASSETS_H

/* The file's name and its text, or NULL. */
const char *const *asset_find(const char *url);

#endif
