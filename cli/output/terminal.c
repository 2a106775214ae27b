#include "cli/output/terminal.h"

#include "base/clock.h"
#include "base/numbers.h"
#include "base/path.h"
#include "cli/output/escape.h"

#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { BAR_WIDTH = 24 };

static const double REDRAW_SECONDS = 0.1;

static bool is_smart_terminal(int descriptor) {
    const char *kind = getenv("TERM");
    return is_terminal(descriptor) && (kind == NULL || strcmp(kind, "dumb") != 0);
}

void terminal_open(Terminal *terminal) {
    const char *no_colour = getenv("NO_COLOR");
    *terminal = (Terminal){.has_bar = is_smart_terminal(STDERR_FILENO),
                           .has_colour =
                               is_smart_terminal(STDOUT_FILENO) && (no_colour == NULL || *no_colour == '\0'),
                           .drawn_at = clock_seconds(),
                           .working_folder = getcwd(NULL, 0)};
}

void terminal_close(Terminal *terminal) {
    terminal_clear_bar(terminal);
    free(terminal->working_folder);
}

static void describe_progress(const Terminal *terminal, size_t done, size_t total, double seconds, char *line,
                              size_t room) {
    if (total == 0) {
        snprintf(line, room, done > 0 ? "%s %zu" : "%s", terminal->stage, done);
        return;
    }
    int filled = (int)(BAR_WIDTH * min_size(done, total) / total);
    int length = snprintf(line, room, "%-11s [%.*s%*s] %zu/%zu", terminal->stage, filled,
                          "########################", BAR_WIDTH - filled, "", done, total);
    if (done > terminal->done_at_first && done <= total && seconds > 0 && (size_t)length < room) {
        double rate = (double)(done - terminal->done_at_first) / seconds;
        long left = (long)((double)(total - done) / rate + 0.5);
        snprintf(line + length, room - (size_t)length, "  %.*f/s  %ld:%02ld left", rate < 10, rate, left / 60,
                 left % 60);
    }
}

void terminal_progress(Terminal *terminal, const char *stage, size_t done, size_t total) {
    if (!terminal->has_bar) {
        return;
    }
    double now = clock_seconds();
    if (terminal->stage == NULL || strcmp(stage, terminal->stage) != 0) {
        terminal->stage = stage;
        terminal->stage_began = now;
        terminal->done_at_first = done;
    }
    if (now - terminal->drawn_at < REDRAW_SECONDS) {
        return;
    }

    char line[160];
    describe_progress(terminal, done, total, now - terminal->stage_began, line, sizeof line);
    /* A line that wraps could not be drawn over. */
    struct winsize size;
    int width = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
    fprintf(stderr, "\r%.*s\033[K", width - 1, line);
    fflush(stderr);
    terminal->drawn_at = now;
    terminal->bar_is_shown = true;
}

void terminal_clear_bar(Terminal *terminal) {
    if (terminal->bar_is_shown) {
        fputs("\r\033[K", stderr);
        fflush(stderr);
        terminal->bar_is_shown = false;
    }
}

void terminal_say(Terminal *terminal, const char *label, const char *message) {
    terminal_clear_bar(terminal);
    fprintf(stderr, "gyre: %s", label);
    write_for_terminal(stderr, message);
    fputc('\n', stderr);
}

const char *terminal_style(const Terminal *terminal, Style style) {
    static const char *const codes[] = {[STYLE_PLAIN] = "\033[0m",
                                        [STYLE_BOLD] = "\033[1m",
                                        [STYLE_FAINT] = "\033[2m",
                                        [STYLE_GOOD] = "\033[32m"};
    return terminal->has_colour ? codes[style] : "";
}

const char *terminal_short_path(const Terminal *terminal, const char *path) {
    const char *folder = terminal->working_folder;
    bool is_under = folder != NULL && path_is_within(path, folder) && path[strlen(folder)] == '/';
    return is_under ? path + strlen(folder) + 1 : path;
}

void terminal_print_path(const Terminal *terminal, const char *path) {
    write_for_terminal(stdout, terminal_short_path(terminal, path));
}

Phrase phrase_bytes(uint64_t bytes) {
    static const char *const units[] = {"B", "kB", "MB", "GB", "TB", "PB", "EB"};
    double amount = (double)bytes;
    int unit = 0;
    for (; amount >= 999.5; unit++) {
        amount /= 1000;
    }
    Phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "%.*f %s", unit > 0 && amount < 99.95, amount, units[unit]);
    return phrase;
}
