/* What a person reads: messages, the progress bar, colours and short forms. */
#ifndef GYRE_CLI_OUTPUT_TERMINAL_H
#define GYRE_CLI_OUTPUT_TERMINAL_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef struct {
    bool has_bar, has_colour;
    bool bar_is_shown;
    const char *stage;
    double stage_began, drawn_at;
    size_t done_at_first;
    char *working_folder; /* or NULL */
} Terminal;

void terminal_open(Terminal *terminal);
void terminal_close(Terminal *terminal);

/* A total of 0 is not known yet. */
void terminal_progress(Terminal *terminal, const char *stage, size_t done, size_t total);

/* Before anything else is printed. */
void terminal_clear_bar(Terminal *terminal);

/* One line on standard error, after "gyre: " and the label. */
void terminal_say(Terminal *terminal, const char *label, const char *message);

typedef enum { STYLE_PLAIN, STYLE_BOLD, STYLE_FAINT, STYLE_GOOD } Style;

/* The code that starts a style on standard output; "" in a pipe or under NO_COLOR. */
const char *terminal_style(const Terminal *terminal, Style style);

/* From the working folder, if it lies under that. */
const char *terminal_short_path(const Terminal *terminal, const char *path);

/* Short, on standard output. */
void terminal_print_path(const Terminal *terminal, const char *path);

typedef struct {
    char text[24];
} Phrase;

/* Such as "1.5 MB". */
Phrase phrase_bytes(uint64_t bytes);

static inline const char *plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

#endif
