#include "base/memory.h"
#include "cli/manual/manual.h"
#include "cli/output/fields.h"

#include <string.h>

/* By the name that a flag's argument has in the help. Any other is a number or the like. */
typedef struct {
    const char *argument;
    const char *for_bash, *for_zsh;
} Completion;

static const Completion COMPLETIONS[] = {{"FILE", "-f", "_files"},
                                         {"IMAGE", "-f", "_files"},
                                         {"PATH", "-f", "_files"},
                                         {"FOLDER", "-d", "_directories"},
                                         {"FORMAT", "-W 'text json csv'", "(text json csv)"},
                                         {"RELATION", "-W '" RELATION_WORDS "'", "(" RELATION_WORDS ")"},
                                         {"KIND", "-W 'panorama flat'", "(panorama flat)"},
                                         {"MARK", "-W 'point comma'", "(point comma)"},
                                         {"ANSWER", "-W 'yes no'", "(yes no)"},
                                         {"ORDER", "-W 'dmy mdy'", "(dmy mdy)"},
                                         {"PRESET", "-f -W 'fast default thorough reconstruction'",
                                          "{compadd fast default thorough reconstruction; _files}"}};

static const Completion *completion_of(const Flag *flag) {
    static const Completion nothing = {NULL, "-W ''", " "};
    for (size_t i = 0; i < COUNT_OF(COMPLETIONS); i++) {
        if (strcmp(COMPLETIONS[i].argument, flag->argument) == 0) {
            return &COMPLETIONS[i];
        }
    }
    return &nothing;
}

static void write_bash_flags(FILE *out, const Command *command) {
    fprintf(out, "    %s:-*) _gyre_offer -W '", command->name);
    for (int flag = 0; flag < FLAG_COUNT; flag++) {
        if (command_takes(command, flag)) {
            fprintf(out, " --%s", FLAGS[flag].name);
        }
    }
    fputs("' ;;\n", out);
}

void completions_for_bash(FILE *out) {
    fputs("# shellcheck shell=bash\n"
          "_gyre_offer() {\n"
          "    mapfile -t COMPREPLY < <(compgen \"$@\" -- \"$word\")\n"
          "}\n\n"
          "_gyre() {\n"
          "    local word=$2 before=$3\n"
          "    [[ $before == = ]] && before=${COMP_WORDS[COMP_CWORD - 2]}\n"
          "    case $before in\n",
          out);
    for (const Flag *flag = FLAGS; flag < FLAGS + FLAG_COUNT; flag++) {
        if (flag->argument != NULL) {
            fprintf(out, flag->letter != 0 ? "    --%s | -%c" : "    --%s", flag->name, flag->letter);
            fprintf(out, ") _gyre_offer %s; return ;;\n", completion_of(flag)->for_bash);
        }
    }
    fputs("    esac\n    if ((COMP_CWORD == 1)); then\n        _gyre_offer -W '", out);
    for (const Command *const *each = COMMANDS; *each != NULL; each++) {
        fprintf(out, "%s ", (*each)->name);
    }
    fputs("--help --version'\n        return\n    fi\n    case ${COMP_WORDS[1]}:$word in\n", out);
    for (const Command *const *each = COMMANDS; *each != NULL; each++) {
        write_bash_flags(out, *each);
    }
    fputs("    *) _gyre_offer -f ;;\n    esac\n}\n\ncomplete -o filenames -F _gyre gyre gyre-mpi\n", out);
}

/* For the inside of single quotes. */
static void write_zsh_text(FILE *out, const char *text) {
    for (; *text != '\0'; text++) {
        if (*text == '\'') {
            fputs("'\\''", out);
        } else {
            fprintf(out, strchr("[]:", *text) != NULL ? "\\%c" : "%c", *text);
        }
    }
}

static void write_zsh_flag(FILE *out, const Flag *flag) {
    const char *joint = flag->argument != NULL ? "=" : "";
    if (flag->letter != 0) {
        fprintf(out, " \\\n    {-%c,--%s%s}'[", flag->letter, flag->name, joint);
    } else {
        fprintf(out, " \\\n    '%s--%s%s[", (REPEATED_FLAGS & WITH(flag - FLAGS)) != 0 ? "*" : "", flag->name,
                joint);
    }
    write_zsh_text(out, flag->help);
    fputc(']', out);
    if (flag->argument != NULL) {
        fprintf(out, ":%s:%s", flag->argument, completion_of(flag)->for_zsh);
    }
    fputc('\'', out);
}

void completions_for_zsh(FILE *out) {
    fputs("#compdef gyre gyre-mpi\n\nif ((CURRENT == 2)); then\n  local -a names=(\n", out);
    for (const Command *const *each = COMMANDS; *each != NULL; each++) {
        fprintf(out, "    '%s:", (*each)->name);
        write_zsh_text(out, (*each)->summary);
        fputs("'\n", out);
    }
    fputs("  )\n  _describe command names\n  return\nfi\n\nshift words\n((CURRENT--))\ncase $words[1] in\n",
          out);
    for (const Command *const *each = COMMANDS; *each != NULL; each++) {
        fprintf(out, "%s)\n  _arguments -s -S", (*each)->name);
        for (int flag = 0; flag < FLAG_COUNT; flag++) {
            if (command_takes(*each, flag)) {
                write_zsh_flag(out, &FLAGS[flag]);
            }
        }
        fputs((*each)->most_operands > 0 ? " \\\n    '*:file:_files'\n  ;;\n" : "\n  ;;\n", out);
    }
    fputs("esac\n", out);
}
