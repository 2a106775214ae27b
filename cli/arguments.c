#include "cli/arguments.h"

#include "base/spelling.h"
#include "cli/out_names.h"
#include "cli/path_lists.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>

/* getopt_long gives this plus the flag's number for a long flag. */
enum { LONG_FLAG = 256 };

GyreStatus find_command(const char *name, const Command **command, GyreError *error) {
    Spelling spelling = {.typed = name};
    for (const Command *const *each = COMMANDS; *each != NULL; each++) {
        if (strcmp((*each)->name, name) == 0) {
            *command = *each;
            return GYRE_OK;
        }
        spelling_consider(&spelling, (*each)->name);
    }
    if (name[0] == '-') {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "'%s' comes before any command; write `gyre COMMAND [FLAGS]`",
                    name);
    }
    return spelling.best != NULL
               ? FAIL(error, GYRE_ERROR_ARGUMENT, "there is no command '%s'; did you mean `gyre %s`?", name,
                      spelling.best)
               : FAIL(error, GYRE_ERROR_ARGUMENT, "there is no command '%s'; `gyre --help` lists them", name);
}

static GyreStatus refuse_flag(const Command *command, const char *word, GyreError *error) {
    char name[64];
    word += strspn(word, "-");
    snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
    Spelling spelling = {.typed = name};
    for (int flag = 0; flag < FLAG_COUNT; flag++) {
        if (command_takes(command, flag)) {
            spelling_consider(&spelling, FLAGS[flag].name);
        }
    }
    if (spelling.best != NULL) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "`gyre %s` has no flag '--%s'; did you mean --%s?",
                    command->name, name, spelling.best);
    }
    return FAIL(error, GYRE_ERROR_ARGUMENT, "`gyre %s` has no flag '--%s'; `gyre %s --help` lists them",
                command->name, name, command->name);
}

static int flag_of(int code) {
    for (int flag = 0; code < LONG_FLAG && flag < FLAG_COUNT; flag++) {
        if (code != 0 && FLAGS[flag].letter == code) {
            return flag;
        }
    }
    return code - LONG_FLAG;
}

/* getopt_long takes any unique start of a name. Scripts that relied on one would break with the next new
 * flag. */
static bool is_spelled_out(const char *word, const Flag *flag) {
    return strcspn(word + 2, "=") == strlen(flag->name);
}

/* Such as --similar, -q or -j4, but not -1.5, a lone dash, or a file named -photo.html. */
static bool looks_like_flag(const Command *command, const char *word) {
    if (word[0] != '-' || word[1] == '\0') {
        return false;
    }
    int flag = flag_of((unsigned char)word[1]);
    return word[1] == '-' ||
           (flag >= 0 && command_takes(command, flag) && word[2 + strspn(word + 2, "0123456789")] == '\0');
}

static GyreStatus take_flag(char **words, int code, Invocation *call, GyreError *error) {
    const char *word = words[optind - 1 - (optarg == words[optind - 1])];
    int flag = flag_of(code == ':' || code == '?' ? optopt : code);
    if (code == '?' && optopt > 0 && optopt < LONG_FLAG) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "`gyre %s` has no flag '-%c'; put `--` before file names that begin "
                    "with a dash",
                    call->command->name, optopt);
    }
    if (flag < 0 || (code >= LONG_FLAG && !is_spelled_out(word, &FLAGS[flag]))) {
        return refuse_flag(call->command, word, error);
    }
    if (code == '?') {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "--%s takes no value; give it alone", FLAGS[flag].name);
    }
    if (code == ':' || (optarg != NULL && *optarg == '\0')) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "--%s needs a value; write --%s %s", FLAGS[flag].name,
                    FLAGS[flag].name, FLAGS[flag].argument);
    }
    if (optarg != NULL && optarg == words[optind - 1] && looks_like_flag(call->command, optarg)) {
        return FAIL(
            error, GYRE_ERROR_ARGUMENT,
            "--%s needs a value, but the flag %s follows it; write --%s %s, or --%s=%s if that is the value",
            FLAGS[flag].name, optarg, FLAGS[flag].name, FLAGS[flag].argument, FLAGS[flag].name, optarg);
    }
    call->values[flag] = optarg != NULL ? optarg : "";
    bool is_repeated = (REPEATED_FLAGS & WITH(flag)) != 0;
    return !is_repeated || words_append(&call->repeats[flag], optarg) ? GYRE_OK : FAIL_MEMORY(error);
}

static GyreStatus parse_flags(int count, char **words, Invocation *call, GyreError *error) {
    struct option options[FLAG_COUNT + 1] = {{0}};
    char letters[2 * FLAG_COUNT + 2] = ":";
    char *letter = letters + 1;
    for (int flag = 0, taken = 0; flag < FLAG_COUNT; flag++) {
        if (!command_takes(call->command, flag)) {
            continue;
        }
        options[taken++] =
            (struct option){FLAGS[flag].name, FLAGS[flag].argument != NULL, NULL, LONG_FLAG + flag};
        if (FLAGS[flag].letter != 0) {
            *letter++ = FLAGS[flag].letter;
            letter = stpcpy(letter, FLAGS[flag].argument != NULL ? ":" : "");
        }
    }

    GyreStatus status = GYRE_OK;
    for (int code; status == GYRE_OK && (code = getopt_long(count, words, letters, options, NULL)) != -1;) {
        status = take_flag(words, code, call, error);
    }
    return status;
}

static GyreStatus choose_format(Invocation *call, GyreError *error) {
    static const char *const names[] = {[FORMAT_TEXT] = "text", [FORMAT_JSON] = "json", [FORMAT_CSV] = "csv"};
    const char *name = has_flag(call, FLAG_FORMAT) ? call->values[FLAG_FORMAT] : "text";
    for (Format format = FORMAT_TEXT; format <= FORMAT_CSV; format++) {
        if (strcmp(name, names[format]) == 0) {
            call->records = (Records){.out = stdout, .format = format};
            return GYRE_OK;
        }
    }
    return FAIL(error, GYRE_ERROR_ARGUMENT, "--format cannot be '%s'; use text, json or csv", name);
}

GyreStatus parse_arguments(int count, char **words, Invocation *call, GyreError *error) {
    const Command *command = call->command;
    GyreStatus status = parse_flags(count, words, call, error);
    if (status != GYRE_OK || has_flag(call, FLAG_HELP)) {
        return status;
    }
    call->operands = (const char **)words + optind;
    call->operand_count = (size_t)(count - optind);
    status = has_flag(call, FLAG_FILES_FROM) ? path_lists_read(call, error) : GYRE_OK;
    if (status != GYRE_OK) {
        return status;
    }
    if (call->operand_count < command->least_operands || call->operand_count > command->most_operands) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "too %s arguments; write `gyre %s [FLAGS]%s%s`, or add --help",
                    call->operand_count < command->least_operands ? "few" : "many", command->name,
                    *command->operands != '\0' ? " " : "", command->operands);
    }
    status = out_names_check(call, error);
    return status == GYRE_OK ? choose_format(call, error) : status;
}

void free_arguments(Invocation *call) {
    for (int flag = 0; flag < FLAG_COUNT; flag++) {
        free((void *)call->repeats[flag].items);
    }
    words_free_all(&call->lists);
    free((void *)call->all_operands.items);
}
