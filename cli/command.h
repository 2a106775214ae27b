/* A command, and what it runs with. To add one: a file in commands/, and a line in command.c. */
#ifndef GYRE_CLI_COMMAND_H
#define GYRE_CLI_COMMAND_H

#include "base/error.h"
#include "cli/flags.h"
#include "cli/output/records.h"
#include "cli/output/terminal.h"

#include <gyre/gyre.h>

typedef struct Command Command;

typedef struct {
    const char **items;
    size_t count, capacity;
} Words;

/* False when out of memory. */
bool words_append(Words *words, const char *word);

/* Appends new copies of the paths, resolved. */
GyreStatus words_append_resolved(Words *words, GyreTexts paths, GyreError *error);

/* With the words themselves. */
void words_free_all(Words *words);

typedef struct {
    const Command *command;
    const char *values[FLAG_COUNT]; /* NULL where a flag was not given; "" for one that takes no argument */
    Words repeats[FLAG_COUNT];      /* every value of a repeated flag */
    const char **operands;
    size_t operand_count;
    Words all_operands;  /* where they are, with those of --files-from */
    char piped_path[48]; /* under which the engine finds the image from standard input; or empty */
    Words lists;         /* the texts that those point into */

    Records records; /* on standard output */
    Terminal terminal;
    void (*prepare)(GyreEngine *engine);
    GyreEngine *engine;
    GyreIndex *index; /* once the command has opened it */
    size_t warning_count;
    int write_failure; /* an errno, from print_path0 */
    bool answer_is_no; /* exit with 1 */
} Invocation;

struct Command {
    const char *name;
    const char *operands;
    size_t least_operands, most_operands;
    FlagSet flags; /* beside the common ones */
    const char *summary;
    const char *details;
    const char *examples;
    GyreStatus (*run)(Invocation *call, GyreError *error);
};

extern const Command command_index, command_query, command_duplicates, command_pairs, command_match,
    command_transport, command_recolor, command_extract, command_info, command_check, command_remove,
    command_merge, command_serve, command_list, command_tidy, command_backup;

/* In the order of the help, and then NULL. */
extern const Command *const COMMANDS[];

/* Beside the common ones. */
static inline FlagSet command_flags(const Command *command) {
    return command->flags | ((command->flags & OUTPUT_FLAGS) != 0 ? WITH(FLAG_FORCE) : 0);
}

static inline bool command_takes(const Command *command, int flag) {
    return ((command_flags(command) | COMMON_FLAGS) & WITH(flag)) != 0;
}

static inline bool has_flag(const Invocation *call, FlagId flag) {
    return call->values[flag] != NULL;
}

static inline GyreTexts flag_texts(const Invocation *call, FlagId flag) {
    return (GyreTexts){call->repeats[flag].items, call->repeats[flag].count};
}

/* These leave `*number` as it is if the flag was not given. */
GyreStatus flag_whole(const Invocation *call, FlagId flag, size_t least, size_t most, size_t *number,
                      GyreError *error);
GyreStatus flag_real(const Invocation *call, FlagId flag, double least, double most, double *number,
                     GyreError *error);

/* --top. */
GyreStatus flag_top(const Invocation *call, size_t *top, GyreError *error);

/* --threads; 0 without it. */
GyreStatus flag_threads(const Invocation *call, size_t *threads, GyreError *error);

/* --box; all 0 without it. */
GyreStatus flag_box(const Invocation *call, GyreBox *box, GyreError *error);

/* --min-size; 0 without it, and else at least 1. */
GyreStatus flag_min_size(const Invocation *call, uint64_t *bytes, GyreError *error);

/* --under, --keep, --only and --min-size. */
GyreStatus flag_scope(const Invocation *call, GyreScope *scope, GyreError *error);

/* Whether the user has said which index. */
bool index_is_named(const Invocation *call);
const char *index_name(const Invocation *call);
GyreStatus open_index(Invocation *call, GyreOpenMode mode, GyreError *error);

/* For writing. It is created if need be, and if there is an operand that exists. */
GyreStatus open_index_for_operands(Invocation *call, GyreError *error);

/* Opens it so, and adds the operands; with none, all that it remembers. `options` may be NULL. */
GyreStatus index_operands(Invocation *call, const GyreAddOptions *options, GyreError *error);

/* Indexes any operands. The index is opened for writing if it can be, so that the job can keep its findings.
 */
GyreStatus open_collection(Invocation *call, GyreError *error);

/* Prints what the last change did to the index. */
GyreStatus report_changes(Invocation *call, GyreError *error);

__attribute__((format(printf, 2, 3))) void warn(Invocation *call, const char *format, ...);

/* The same as terminal_say, but it calls the image from standard input "-". */
void say_line(Invocation *call, const char *label, const char *message);

/* A line on standard error, unless --quiet. */
__attribute__((format(printf, 2, 3))) void note(Invocation *call, const char *format, ...);

/* A last line: with the results if they are text, else as a note. Not under --quiet. */
void summarise(Invocation *call, const char *summary, bool follows_results);

/* A path for `xargs -0`. Returns false if the command should end; finish_paths then tells why. */
bool print_path0(Invocation *call, const char *path);

/* After the last of those. Returns the first failure. */
GyreStatus finish_paths(const Invocation *call, GyreStatus status, GyreError *error);

/* False once standard output has failed, or the user has asked to stop. */
bool may_go_on(void);

/* From here on the first SIGINT or SIGTERM only asks to stop. */
void catch_signals(void);

/* From here on they end the process at once. */
void release_signals(void);

/* The signal that asked, or 0. */
int caught_signal(void);

#endif
