#include "cli/command.h"

#include "base/path.h"
#include "cli/output/escape.h"
#include "cli/output/fields.h"
#include "cli/values.h"

#include <inttypes.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

const Command *const COMMANDS[] = {&command_index,      &command_query,
                                   &command_duplicates, &command_pairs,
                                   &command_match,      &command_transport,
                                   &command_recolor,    &command_extract,
                                   &command_info,       &command_check,
                                   &command_remove,     &command_merge,
                                   &command_serve,      NULL};

enum { MOST_TOP = 1000000000, MOST_THREADS = 1024 };

GyreStatus flag_whole(const Invocation *call, FlagId flag, size_t least, size_t most, size_t *number,
                      GyreError *error) {
    return value_whole((Setting){"--", FLAGS[flag].name, call->values[flag]}, least, most, number, error);
}

GyreStatus flag_real(const Invocation *call, FlagId flag, double least, double most, double *number,
                     GyreError *error) {
    return value_real((Setting){"--", FLAGS[flag].name, call->values[flag]}, least, most, number, error);
}

GyreStatus flag_top(const Invocation *call, size_t *top, GyreError *error) {
    *top = DEFAULT_TOP;
    return flag_whole(call, FLAG_TOP, 1, MOST_TOP, top, error);
}

GyreStatus flag_threads(const Invocation *call, size_t *threads, GyreError *error) {
    *threads = 0;
    return flag_whole(call, FLAG_THREADS, 1, MOST_THREADS, threads, error);
}

GyreStatus flag_box(const Invocation *call, GyreBox *box, GyreError *error) {
    return value_box((Setting){"--", FLAGS[FLAG_BOX].name, call->values[FLAG_BOX]}, box, error);
}

const char *index_name(const Invocation *call) {
    return has_flag(call, FLAG_DB) ? call->values[FLAG_DB] : "gyre.db";
}

GyreStatus open_index(Invocation *call, GyreOpenMode mode, GyreError *error) {
    catch_signals();
    return gyre_index_open(call->engine, index_name(call), mode, &call->index, error);
}

GyreStatus index_operands(Invocation *call, GyreError *error) {
    bool any_exists = false;
    for (size_t i = 0; !any_exists && i < call->operand_count; i++) {
        any_exists = access(call->operands[i], F_OK) == 0;
    }
    /* A mistyped folder should leave no empty index behind. */
    if (!any_exists) {
        return FAIL(error, GYRE_ERROR_IO,
                    "cannot read '%s': no such file or folder; check the path, and that its "
                    "drive is plugged in",
                    call->operands[0]);
    }

    GyreStatus status = open_index(call, GYRE_OPEN_CREATE, error);
    if (status == GYRE_OK) {
        status = gyre_index_add(call->index, call->operands, call->operand_count, error);
    }
    size_t unsupported = status == GYRE_OK ? gyre_index_changes(call->index)->unsupported : 0;
    if (unsupported > 0) {
        warn(call,
             "passed over %zu camera RAW or video file%s: unsupported; export stills as JPEG to search them",
             unsupported, plural(unsupported));
    }
    return status;
}

GyreStatus open_collection(Invocation *call, GyreError *error) {
    if (call->operand_count > 0) {
        return index_operands(call, error);
    }
    return open_index(call, path_is_replaceable(index_name(call)) ? GYRE_OPEN_WRITE : GYRE_OPEN_READ, error);
}

static void print_changes(const Invocation *call, const GyreChanges *changes, const GyreInfo *info) {
    const struct {
        size_t count;
        const char *word;
    } parts[] = {{changes->added, "added"},         {changes->updated, "updated"},
                 {changes->moved, "moved"},         {changes->removed, "removed"},
                 {changes->unchanged, "unchanged"}, {changes->skipped, "skipped"}};
    const char *separator = "";
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
        if (parts[i].count > 0) {
            printf("%s%zu %s", separator, parts[i].count, parts[i].word);
            separator = ", ";
        }
    }
    fputs(*separator == '\0' ? "No images found; " : "; ", stdout);
    write_for_terminal(stdout, index_name(call));
    printf(" holds %" PRIu64 " image%s\n", info->images, plural(info->images));
}

GyreStatus report_changes(Invocation *call, GyreError *error) {
    const GyreInfo *info;
    GyreStatus status = gyre_index_info(call->index, &info, error);
    terminal_clear_bar(&call->terminal);
    if (status == GYRE_OK && call->records.format != FORMAT_TEXT) {
        records_header(&call->records, CHANGES_COLUMNS ",images");
        record_begin(&call->records);
        record_changes(&call->records, gyre_index_changes(call->index));
        record_integer(&call->records, "images", (int64_t)info->images);
        record_end(&call->records);
    } else if (status == GYRE_OK && !has_flag(call, FLAG_QUIET)) {
        print_changes(call, gyre_index_changes(call->index), info);
    }
    return status;
}

__attribute__((format(printf, 3, 0))) static void say(Invocation *call, const char *label, const char *format,
                                                      va_list arguments) {
    char message[8192];
    vsnprintf(message, sizeof message, format, arguments);
    terminal_say(&call->terminal, label, message);
}

void warn(Invocation *call, const char *format, ...) {
    call->warning_count++;
    va_list arguments;
    va_start(arguments, format);
    say(call, "warning: ", format, arguments);
    va_end(arguments);
}

void note(Invocation *call, const char *format, ...) {
    if (!has_flag(call, FLAG_QUIET)) {
        fflush(stdout);
        va_list arguments;
        va_start(arguments, format);
        say(call, "", format, arguments);
        va_end(arguments);
    }
}

void summarise(Invocation *call, const char *summary, bool follows_results) {
    terminal_clear_bar(&call->terminal);
    if (call->records.format != FORMAT_TEXT || has_flag(call, FLAG_PRINT0)) {
        note(call, "%s", summary);
    } else if (!has_flag(call, FLAG_QUIET)) {
        printf("%s%s\n", follows_results ? "\n" : "", summary);
    }
}

static atomic_int stop_signal;

static void ask_to_stop(int number) {
    stop_signal = number;
}

void catch_signals(void) {
    struct sigaction action = {.sa_handler = ask_to_stop, .sa_flags = (int)SA_RESETHAND | SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

void release_signals(void) {
    signal(SIGINT, SIG_DFL);
    signal(SIGTERM, SIG_DFL);
}

int caught_signal(void) {
    return stop_signal;
}

bool may_go_on(void) {
    return stop_signal == 0 && !ferror(stdout);
}
