#include "cli/manual/manual.h"

enum { HELP_COLUMN = 29 };

void help_overview(FILE *out) {
    fputs("Gyre finds pictures by what is in them.\n\nUsage: gyre COMMAND [FLAGS] [ARGUMENTS]\n\nCommands:\n",
          out);
    for (const Command *const *each = COMMANDS; *each != NULL; each++) {
        fprintf(out, "  %-11s %s\n", (*each)->name, (*each)->summary);
    }
    fputs("\nExamples:\n"
          "  gyre index ~/Pictures\n"
          "  gyre query tower.jpg\n"
          "  gyre duplicates\n"
          "  gyre pairs --sets\n"
          "  gyre serve\n"
          "\n`gyre COMMAND --help` tells more, and `gyre --version` gives the version.\n"
          "`gyre --generate man`, `bash` or `zsh` prints the man page or a shell's completions.\n",
          out);
}

static void print_flag(FILE *out, const Flag *flag) {
    int width = flag->letter != 0 ? fprintf(out, "  -%c, ", flag->letter) : fprintf(out, "      ");
    width += fprintf(out, "--%s %s", flag->name, flag->argument != NULL ? flag->argument : "");
    fprintf(out, "%*s%s%s\n", width < HELP_COLUMN ? HELP_COLUMN - width : 1, "", flag->help,
            (REPEATED_FLAGS & WITH(flag - FLAGS)) != 0 ? " (repeatable)" : "");
}

void help_command(FILE *out, const Command *command) {
    fprintf(out, "Usage: gyre %s [FLAGS]%s%s\n\n%s\nFlags:\n", command->name,
            *command->operands != '\0' ? " " : "", command->operands, command->details);
    for (int flag = 0; flag < FLAG_COUNT; flag++) {
        if (command_takes(command, flag)) {
            print_flag(out, &FLAGS[flag]);
        }
    }
    fprintf(out, "\nExamples:\n%s", command->examples);
}
