#include "cli/command.h"

#include "base/memory.h"
#include "base/path.h"
#include "cli/output/escape.h"
#include "cli/output/fields.h"
#include "cli/output/whole_record.h"
#include "cli/values.h"

#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

const Command *const COMMANDS[] = {&command_index,
                                   &command_query,
                                   &command_duplicates,
                                   &command_tidy,
                                   &command_pairs,
                                   &command_match,
                                   &command_transport,
                                   &command_recolor,
                                   &command_extract,
                                   &command_list,
                                   &command_info,
                                   &command_check,
                                   &command_remove,
                                   &command_merge,
                                   &command_backup,
                                   &command_serve,
                                   NULL};

bool words_append(Words *words, const char *word) {
    if (!array_reserve(&words->items, &words->capacity, words->count + 1, sizeof word)) {
        return false;
    }
    words->items[words->count++] = word;
    return true;
}

GyreStatus words_append_resolved(Words *words, GyreTexts paths, GyreError *error) {
    for (size_t i = 0; i < paths.count; i++) {
        char *path = path_resolve(paths.items[i]);
        if (path == NULL || !words_append(words, path)) {
            free(path);
            return FAIL_MEMORY(error);
        }
    }
    return GYRE_OK;
}

void words_free_all(Words *words) {
    for (size_t i = 0; i < words->count; i++) {
        free((void *)words->items[i]);
    }
    free((void *)words->items);
}

enum { MOST_TOP = 1000000000, MOST_THREADS = 1024, MOST_SHARDS = 1024 };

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

GyreStatus flag_min_size(const Invocation *call, uint64_t *bytes, GyreError *error) {
    *bytes = 0;
    GyreStatus status =
        value_bytes((Setting){"--", FLAGS[FLAG_MIN_SIZE].name, call->values[FLAG_MIN_SIZE]}, bytes, error);
    *bytes += has_flag(call, FLAG_MIN_SIZE) && *bytes == 0;
    return status;
}

GyreStatus flag_scope(const Invocation *call, GyreScope *scope, GyreError *error) {
    *scope = (GyreScope){.under = flag_texts(call, FLAG_UNDER), .keep = flag_texts(call, FLAG_KEEP)};
    GyreTexts names = flag_texts(call, FLAG_ONLY);
    GyreStatus status = flag_min_size(call, &scope->least_bytes, error);
    for (size_t i = 0; status == GYRE_OK && i < names.count; i++) {
        status = relations_parse(names.items[i], &scope->only, error);
    }
    return status;
}

bool index_is_named(const Invocation *call) {
    const char *variable = getenv("GYRE_DB");
    return has_flag(call, FLAG_DB) || (variable != NULL && *variable != '\0');
}

const char *index_name(const Invocation *call) {
    return has_flag(call, FLAG_DB) ? call->values[FLAG_DB]
           : index_is_named(call)  ? getenv("GYRE_DB")
                                   : "gyre.db";
}

GyreStatus open_index(Invocation *call, GyreOpenMode mode, GyreError *error) {
    size_t shards = 0;
    GyreTexts others = flag_texts(call, FLAG_ALSO);
    catch_signals();
    GyreStatus status = flag_whole(call, FLAG_SHARDS, 1, MOST_SHARDS, &shards, error);
    status = status == GYRE_OK ? gyre_index_open(call->engine, index_name(call), mode, &call->index, error)
                               : status;
    for (size_t i = 0; status == GYRE_OK && i < others.count; i++) {
        status = gyre_index_also(call->index, others.items[i], error);
    }
    return status == GYRE_OK && shards > 0 ? gyre_index_shard(call->index, (int)shards, error) : status;
}

GyreStatus open_index_for_operands(Invocation *call, GyreError *error) {
    if (call->operand_count == 0) {
        return open_index(call, GYRE_OPEN_WRITE, error);
    }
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

    return open_index(call, GYRE_OPEN_CREATE, error);
}

GyreStatus index_operands(Invocation *call, const GyreAddOptions *options, GyreError *error) {
    GyreStatus status = open_index_for_operands(call, error);
    if (status == GYRE_OK) {
        status = gyre_index_add_with(call->index, call->operands, call->operand_count, options, error);
    }
    const GyreChanges *changes =
        status == GYRE_OK ? gyre_index_changes(call->index) : &(const GyreChanges){0};
    size_t undecoded = changes->unsupported - changes->videos;
    if (undecoded > 0) {
        warn(call,
             "cannot decode %zu camera RAW file%s, so only copies with the same bytes are found; `gyre "
             "extract` on "
             "one says why",
             undecoded, plural(undecoded));
    }
    return status;
}

GyreStatus open_collection(Invocation *call, GyreError *error) {
    if (call->operand_count > 0) {
        return index_operands(call, NULL, error);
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
    if (changes->videos > 0) {
        printf("%zu video%s listed; ", changes->videos, plural(changes->videos));
    }
    write_for_terminal(stdout, index_name(call));
    printf(" holds %" PRIu64 " image%s\n", info->images, plural(info->images));
}

GyreStatus report_changes(Invocation *call, GyreError *error) {
    const GyreInfo *info;
    GyreStatus status = gyre_index_info(call->index, &info, error);
    terminal_clear_bar(&call->terminal);
    if (status == GYRE_OK && call->records.format != FORMAT_TEXT) {
        records_header(&call->records, CHANGES_COLUMNS ",images,videos");
        record_begin(&call->records);
        record_changes(&call->records, gyre_index_changes(call->index));
        record_integer(&call->records, "images", (int64_t)info->images);
        record_integer(&call->records, "videos", (int64_t)gyre_index_changes(call->index)->videos);
        record_end(&call->records);
    } else if (status == GYRE_OK && !has_flag(call, FLAG_QUIET)) {
        print_changes(call, gyre_index_changes(call->index), info);
    }
    return status;
}

void say_line(Invocation *call, const char *label, const char *message) {
    const char *piped = call->piped_path[0] != '\0' ? strstr(message, call->piped_path) : NULL;
    GyreError renamed;
    if (piped != NULL) {
        error_write(&renamed, "%.*s-%s", (int)(piped - message), message, piped + strlen(call->piped_path));
    }
    terminal_say(&call->terminal, label, piped != NULL ? renamed.message : message);
}

__attribute__((format(printf, 3, 0))) static void say(Invocation *call, const char *label, const char *format,
                                                      va_list arguments) {
    char message[8192];
    vsnprintf(message, sizeof message, format, arguments);
    say_line(call, label, message);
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

bool print_path0(Invocation *call, const char *path) {
    do {
        call->write_failure = whole_record_write(STDOUT_FILENO, path);
    } while (call->write_failure == EINTR && may_go_on());
    return call->write_failure == 0;
}

GyreStatus finish_paths(const Invocation *call, GyreStatus status, GyreError *error) {
    /* A reader that has had enough, as `head` does, is no failure. */
    if (call->write_failure == EPIPE) {
        return GYRE_OK;
    }
    return call->write_failure != 0 && call->write_failure != EINTR
               ? FAIL(error, GYRE_ERROR_IO, "cannot write the results: %s; send them to a disk with room",
                      strerror(call->write_failure))
               : status;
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
