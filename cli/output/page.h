/* The page that --html writes: sections of thumbnails, in one file that needs no other. Without the flag,
 * every call does nothing. */
#ifndef GYRE_CLI_OUTPUT_PAGE_H
#define GYRE_CLI_OUTPUT_PAGE_H

#include "cli/out_file.h"

typedef struct {
    Invocation *call;
    OutFile file;
    bool in_section;
    void *shown; /* a tree of the files whose thumbnails are in the page */
    size_t shown_count;
    GyreStatus status; /* the first failure */
    GyreError error;
} Page;

GyreStatus page_open(Invocation *call, const char *title, Page *page, GyreError *error);

/* Late sections are small, and show side by side after all the early ones. */
typedef enum { PLACE_EARLY, PLACE_LATE } Place;

/* Both take plain text. */
void page_section(Page *page, const char *heading, Place place);
void page_figure(Page *page, const char *path, Style style, const char *label, const char *detail);

/* For a file that has no picture to show. */
void page_blank_figure(Page *page, const char *path, Style style, const char *label, const char *detail);

/* Outlines to draw over a picture of this size. */
typedef struct {
    int width, height;
    const GyreOutline *items;
    size_t count;
} PageOutlines;

void page_outlined_figure(Page *page, const char *path, Style style, const char *label, const char *detail,
                          PageOutlines outlines);

/* The summary shows under the title. As out_file_close. */
GyreStatus page_close(Page *page, const char *summary, GyreStatus status, GyreError *error);

/* False after a failure, which page_close will report. */
static inline bool page_is_sound(const Page *page) {
    return page->status == GYRE_OK;
}

#endif
