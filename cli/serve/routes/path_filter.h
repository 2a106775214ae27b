/* Picks paths by the words that someone typed, whatever their order, case and accents. */
#ifndef GYRE_CLI_SERVE_ROUTES_PATH_FILTER_H
#define GYRE_CLI_SERVE_ROUTES_PATH_FILTER_H

#include <limits.h>
#include <locale.h>
#include <stdbool.h>
#include <wchar.h>

typedef struct {
    locale_t unicode;        /* 0 on a system without C.UTF-8, where only ASCII has case */
    wchar_t words[PATH_MAX]; /* folded, each ended by a NUL */
    size_t length;
} PathFilter;

/* With NULL or with no words, it admits every path. */
void path_filter_init(PathFilter *filter, const char *words);
void path_filter_free(PathFilter *filter);

bool path_filter_admits(const PathFilter *filter, const char *path);

#endif
