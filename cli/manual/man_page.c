#include "cli/manual/manual.h"

static const char HEAD[] =
    ".SH NAME\n"
    "gyre \\- find pictures by what is in them\n"
    ".SH SYNOPSIS\n"
    ".B gyre\n"
    ".I COMMAND\n"
    ".RI [ FLAGS \"] [\" ARGUMENTS ]\n"
    ".SH DESCRIPTION\n"
    "Point Gyre at a folder of photos, and ask which show the same thing as this one, which are copies,\n"
    "and which overlap enough to stitch.\n"
    "It compares SIFT features by optimal transport on the circle.\n"
    "Results go to standard output, and progress and warnings to standard error.\n";

static const char TAIL[] =
    ".SH ENVIRONMENT\n"
    ".TP\n.B GYRE_DB\nThe index, where \\-\\-db names none.\n"
    ".TP\n.B GYRE_CPU\nscalar, avx2 or avx512: caps the vector level, which changes no result.\n"
    ".TP\n.B GYRE_TOKEN\nThe secret that clients of gyre serve must send.\n"
    ".TP\n.B NO_COLOR\nTurns colour off.\n"
    ".SH EXIT STATUS\n"
    "0 on success, also when some files were skipped with a warning each;\n"
    "1 when match finds no match; 2 on an error.\n"
    ".SH SEE ALSO\n"
    "The manual is installed in\n.IR share/doc/gyre .\n";

static void write_roff(FILE *out, const char *text) {
    for (const char *letter = text; *letter != '\0'; letter++) {
        const char *escape = *letter == '-'                                             ? "\\-"
                             : *letter == '\\'                                          ? "\\e"
                             : *letter == '\''                                          ? "\\(aq"
                             : *letter == '`'                                           ? "\\(ga"
                             : *letter == '~'                                           ? "\\(ti"
                             : *letter == '.' && (letter == text || letter[-1] == '\n') ? "\\&."
                                                                                        : NULL;
        if (escape != NULL) {
            fputs(escape, out);
        } else {
            fputc(*letter, out);
        }
    }
}

static void write_flags(FILE *out, FlagSet flags) {
    for (const Flag *flag = FLAGS; flag < FLAGS + FLAG_COUNT; flag++) {
        if ((flags & WITH(flag - FLAGS)) == 0) {
            continue;
        }
        fputs(".TP\n\\fB", out);
        if (flag->letter != 0) {
            fprintf(out, "\\-%c\\fR, \\fB", flag->letter);
        }
        fputs("\\-\\-", out);
        write_roff(out, flag->name);
        fprintf(out, "\\fR \\fI%s\\fR\n", flag->argument != NULL ? flag->argument : "");
        write_roff(out, flag->help);
        fputc('\n', out);
    }
}

void manual_page(FILE *out) {
    fprintf(out, ".TH GYRE 1 \"\" \"Gyre %s\" \"User Commands\"\n%s.SH COMMON FLAGS\n", gyre_version(), HEAD);
    write_flags(out, COMMON_FLAGS);
    fputs(".SH COMMANDS\n", out);
    for (const Command *const *each = COMMANDS; *each != NULL; each++) {
        fprintf(out, ".SS gyre %s %s\n", (*each)->name, (*each)->operands);
        write_roff(out, (*each)->details);
        write_flags(out, command_flags(*each));
        fputs(".PP\n.EX\n", out);
        write_roff(out, (*each)->examples);
        fputs(".EE\n", out);
    }
    fputs(TAIL, out);
}
