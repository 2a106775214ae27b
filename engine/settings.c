#include "engine/settings.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/spelling.h"
#include "base/text.h"
#include "index/words/vocabulary.h"

#include <ini.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

extern const char preset_default[], preset_fast[], preset_thorough[], preset_reconstruction[];

typedef enum { KIND_WHOLE, KIND_REAL, KIND_SWITCH } Kind;

typedef struct {
    const char *section, *name;
    size_t offset;
    Kind kind;
    double least, most;
} Key;

/* NOLINTNEXTLINE(bugprone-macro-parentheses): a member's name takes none. */
#define KEY(section, name) #section, #name, offsetof(Settings, section.name)

static const Key KEYS[] = {
    {KEY(extract, max_pixels), KIND_WHOLE, 1024, 50e6},
    {KEY(extract, double_below), KIND_WHOLE, 0, 12e6},
    {KEY(extract, max_features), KIND_WHOLE, 1, MAX_FEATURES},
    {KEY(extract, min_contrast), KIND_REAL, 0, 1},
    {KEY(extract, upright_ratio), KIND_REAL, 0, 10},
    {KEY(extract, compact), KIND_SWITCH, 0, 1},
    {KEY(extract, plain_vlfeat), KIND_SWITCH, 0, 1},
    {KEY(search, words_each), KIND_WHOLE, 1, MAX_WORDS_EACH},
    {KEY(search, shortlist), KIND_WHOLE, 0, 100000},
    {KEY(search, rounds), KIND_WHOLE, 1, 100},
    {KEY(search, colour_weight), KIND_REAL, 0, 100},
    {KEY(search, expansion), KIND_WHOLE, 0, 100},
    {KEY(search, mirrors), KIND_SWITCH, 0, 1},
    {KEY(search, negatives), KIND_SWITCH, 0, 1},
    {KEY(search, second_looks), KIND_WHOLE, 0, 100},
    {KEY(verify, ratio), KIND_REAL, 0.1, 1},
    {KEY(verify, significance), KIND_REAL, 0, 100},
    {KEY(verify, min_inliers), KIND_WHOLE, 6, 10000},
    {KEY(cost, power), KIND_REAL, 1, 16},
    {KEY(pairs, in_order), KIND_WHOLE, 0, 1000},
    {KEY(pairs, nearby), KIND_WHOLE, 0, 1000},
    {KEY(pairs, guided), KIND_SWITCH, 0, 1},
    {KEY(match, max_pixels), KIND_WHOLE, 1024, 50e6},
    {KEY(match, double_below), KIND_WHOLE, 0, 12e6},
    {KEY(match, max_features), KIND_WHOLE, 1, MAX_FEATURES},
    {KEY(match, tilts), KIND_WHOLE, 0, 3},
};

typedef struct {
    const char *rest;
    int line;
    int lines_set[COUNT_OF(KEYS)];
    Settings *settings;
    int failed_line;
    GyreError cause;
} Parser;

#define REFUSE(parser, ...)                                                                                  \
    ((parser)->failed_line = (parser)->line, error_write(&(parser)->cause, __VA_ARGS__), 0)

/* Gives inih each line without its indent, which it would take for a continuation, and without its comment.
 */
static char *next_line(char *line, int room, void *context) {
    Parser *parser = context;
    if (*parser->rest == '\0' || parser->failed_line != 0) {
        return NULL;
    }
    parser->line++;
    const char *start = parser->rest + strspn(parser->rest, " \t");
    size_t length = strcspn(start, "#;\n");
    parser->rest = start + strcspn(start, "\n");
    parser->rest += *parser->rest == '\n';
    while (length > 0 && (start[length - 1] == ' ' || start[length - 1] == '\t')) {
        length--;
    }
    if (length + 2 >= (size_t)room) {
        (void)REFUSE(parser, "the line is too long; write `key = value`");
        return NULL;
    }
    snprintf(line, (size_t)room, "%.*s\n", (int)length, start);
    /* No key or value holds a quote, or the no-break space that comes with text from a web page. */
    for (char *place = line; (place = strpbrk(place, "\"\xc2\xa0")) != NULL;) {
        *place = ' ';
    }
    return line;
}

/* NaN if it is none. */
static double parse_value(Kind kind, const char *text) {
    if (kind == KIND_SWITCH) {
        static const char *const words[] = {"no", "yes", "false", "true", "off", "on", "0", "1"};
        for (size_t i = 0; i < COUNT_OF(words); i++) {
            if (strcasecmp(text, words[i]) == 0) {
                return (double)(i % 2);
            }
        }
        return NAN;
    }
    /* The calling program's locale may have a decimal comma. The C locale takes no allocation. */
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    char *end = NULL;
    double value = strtod_l(text, &end, plain);
    freelocale(plain);
    return end != text && *end == '\0' && (kind == KIND_REAL || value == floor(value)) ? value : NAN;
}

static int set_key(Parser *parser, const Key *key, const char *text) {
    int *line_set = &parser->lines_set[key - KEYS];
    if (*line_set != 0) {
        return REFUSE(parser, "%s is set on line %d already; keep one of the two", key->name, *line_set);
    }
    *line_set = parser->line;

    double value = parse_value(key->kind, text);
    if (!(value >= key->least && value <= key->most)) {
        return key->kind == KIND_SWITCH
                   ? REFUSE(parser, "%s cannot be '%s'; write yes or no", key->name, text)
                   : REFUSE(parser, "%s cannot be '%s'; write a %snumber from %.10g to %.10g", key->name,
                            text, key->kind == KIND_WHOLE ? "whole " : "", key->least, key->most);
    }
    void *field = (char *)parser->settings + key->offset;
    if (key->kind == KIND_REAL) {
        *(double *)field = value;
    } else if (key->kind == KIND_WHOLE) {
        *(int *)field = (int)value;
    } else {
        *(bool *)field = value != 0;
    }
    return 1;
}

static int take_pair(void *context, const char *section, const char *name, const char *text) {
    Parser *parser = context;
    Spelling spelling = {.typed = name};
    const char *home = NULL;
    for (const Key *key = KEYS; key < KEYS + COUNT_OF(KEYS); key++) {
        if (strcasecmp(key->section, section) == 0 && strcasecmp(key->name, name) == 0) {
            return set_key(parser, key, text);
        }
        const char *before = spelling.best;
        spelling_consider(&spelling, key->name);
        home = spelling.best != before ? key->section : home;
    }
    if (home != NULL) {
        return REFUSE(parser, "there is no key '%s' in [%s]; did you mean %s in [%s]?", name, section,
                      spelling.best, home);
    }
    return REFUSE(parser, "there is no key '%s' in [%s]; configs/default.ini lists them all", name, section);
}

GyreStatus settings_apply(const char *name, const char *text, Settings *settings, GyreError *error) {
    Parser parser = {.rest = text, .settings = settings};
    int line = ini_parse_stream(next_line, &parser, take_pair, &parser);
    if (line < 0) {
        return FAIL_MEMORY(error);
    }
    if (line > 0 && line != parser.failed_line) {
        return FAIL(error, GYRE_ERROR_FORMAT,
                    "preset '%s', line %d: cannot make it out; write `[section]` or `key = value`", name,
                    line);
    }
    return parser.failed_line == 0 ? GYRE_OK
                                   : FAIL(error, GYRE_ERROR_FORMAT, "preset '%s', line %d: %s", name,
                                          parser.failed_line, parser.cause.message);
}

static GyreStatus apply_file(const char *path, Settings *settings, GyreError *error) {
    if (access(path, F_OK) != 0) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "there is no preset '%s'; use fast, default, thorough, reconstruction or the path of a "
                    "preset file",
                    path);
    }
    Text text;
    GyreError cause;
    GyreStatus status = text_read(path, 1, &text, &cause);
    status = status == GYRE_OK ? settings_apply(path, text.bytes, settings, error)
                               : FAIL(error, status, "cannot read preset '%s': %s", path, cause.message);
    free(text.bytes);
    return status;
}

GyreStatus settings_load(const char *preset, Settings *settings, GyreError *error) {
    memset(settings, 0, sizeof *settings);
    GyreStatus status = settings_apply("default", preset_default, settings, error);
    if (status != GYRE_OK || preset == NULL || strcmp(preset, "default") == 0) {
        return status;
    }
    if (strcmp(preset, "fast") == 0) {
        return settings_apply(preset, preset_fast, settings, error);
    }
    if (strcmp(preset, "thorough") == 0) {
        return settings_apply(preset, preset_thorough, settings, error);
    }
    if (strcmp(preset, "reconstruction") == 0) {
        return settings_apply(preset, preset_reconstruction, settings, error);
    }
    return apply_file(preset, settings, error);
}
