#include "cli/tables/position.h"

#include "base/memory.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

enum { LONGEST_POSITION = 63 };

const UnitFacts UNITS[UNIT_COUNT] = {
    [UNIT_PLAIN] = {"plain numbers", "", 0, 0},
    [UNIT_DEGREES] = {"degrees", "degrees", 360, 0},
    [UNIT_RADIANS] = {"radians", "radians", 2 * M_PI, 0},
    [UNIT_COMPASS] = {"compass points", "degrees", 360, 4},
    [UNIT_CLOCK] = {"times of day", "hours", 24, 0},
    [UNIT_WEEKDAY] = {"weekdays", "days", 7, 7},
    [UNIT_MONTH] = {"months", "months", 12, 12},
    [UNIT_TIME_OF_WEEK] = {"times of the week", "days", 7, 0},
    [UNIT_DATE] = {"times of the year", "days", 365, 0},
};

static const Position NO_POSITION = {UNIT_NONE, NAN, NAN};

static Position point(Unit unit, double value) {
    return isfinite(value) ? (Position){unit, value, NAN} : NO_POSITION;
}

/* Passes one of the words, which bars part, with the spaces around it. They are in lower case, and the longer
 * of two comes first. */
static bool skip_word(const char **text, const char *words) {
    const char *start = *text + strspn(*text, " ");
    while (*words != '\0') {
        size_t length = strcspn(words, "|");
        if (tolower((unsigned char)*start) == (unsigned char)*words &&
            strncasecmp(start, words, length) == 0) {
            *text = start + length + strspn(start + length, " ");
            return true;
        }
        words += length + (words[length] == '|');
    }
    return false;
}

/* Passes a number without a sign. NaN if there is none. */
static double take_number(const char **text, char decimal) {
    const char *start = *text;
    *text += strspn(start, "0123456789.,");
    double number = cell_number((Span){start, *text}, decimal);
    /* Beside a unit, a mark that groups no thousands can only be the decimal one. */
    return isnan(number) ? cell_number((Span){start, *text}, decimal == '.' ? ',' : '.') : number;
}

/* The degrees are passed; minutes and seconds of arc may follow. */
static double add_sixtieths(const char **text, double degrees, char decimal) {
    static const char *const marks[] = {"'|\u2032|\u2019", "\"\"|\"|''|\u2033|\u201d"};
    for (int part = 0; part < 2 && isdigit((unsigned char)**text); part++) {
        double sixtieths = take_number(text, decimal);
        degrees += sixtieths < 60 && skip_word(text, marks[part]) ? sixtieths / pow(60, part + 1) : NAN;
    }
    return degrees;
}

static Position parse_angle(const char *text, char decimal) {
    double sign = skip_word(&text, "-|\u2212") ? -1 : 1;
    skip_word(&text, "+");
    const char *start = text;
    double number = take_number(&text, decimal);
    bool has_number = text > start;
    Unit unit = UNIT_RADIANS;
    if (skip_word(&text, "pi|*pi|* pi|\u03c0|*\u03c0")) {
        number = (has_number ? number : 1) * M_PI / (skip_word(&text, "/") ? take_number(&text, decimal) : 1);
    } else if (skip_word(&text, "degrees|degree|deg|\u00b0|\u00ba|\xb0")) {
        unit = UNIT_DEGREES;
        number = add_sixtieths(&text, number, decimal);
    } else if (!skip_word(&text, "radians|radian|rad")) {
        return NO_POSITION;
    }
    return *text == '\0' ? point(unit, sign * number) : NO_POSITION;
}

/* In hours, as it is written: a time zone is passed over. NaN if it is no time of day. */
static double parse_clock(const char *text, bool follows_date) {
    size_t digits = strspn(text, "0123456789");
    if (digits == 0 || digits > 2) {
        return NAN;
    }
    double hours = (double)strtol(text, NULL, 10);
    double rest = 0;
    text += digits;
    bool has_minutes = *text == ':';
    for (int part = 1; part <= 2 && *text == ':' && isdigit((unsigned char)text[1]); part++) {
        text++;
        double sixtieths = take_number(&text, '.');
        rest += sixtieths < 60 ? sixtieths / pow(60, part) : NAN;
    }

    skip_word(&text, "\u202f|\u00a0");
    bool is_afternoon = skip_word(&text, "pm|p.m.");
    bool is_of_twelve = is_afternoon || skip_word(&text, "am|a.m.");
    if (!skip_word(&text, "z|utc|gmt") && (*text == '+' || (follows_date && *text == '-'))) {
        text++;
        text += strspn(text, "0123456789:");
    }
    if (*text != '\0' || (is_of_twelve ? hours > 12 : !has_minutes || hours + rest > 24)) {
        return NAN;
    }
    return (is_of_twelve ? fmod(hours, 12) + 12 * is_afternoon : hours) + rest;
}

/* Returns what follows the date, or NULL. */
static const char *take_date(const char *text, bool is_month_first, struct tm *date) {
    const char *const formats[] = {"%Y-%m-%d",
                                   "%Y/%m/%d",
                                   "%d.%m.%Y",
                                   is_month_first ? "%m/%d/%Y" : "%d/%m/%Y",
                                   is_month_first ? "%m-%d-%Y" : "%d-%m-%Y",
                                   "%d %b %Y",
                                   "%d-%b-%Y",
                                   "%b %d, %Y"};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        *date = (struct tm){0};
        const char *rest = strptime(text, formats[i], date);
        if (rest == NULL || (formats[i][1] == 'Y' && strspn(text, "0123456789") != 4)) {
            continue;
        }
        /* A year of two digits is taken to be of this century. */
        date->tm_year += date->tm_year < 100 - 1900 ? 2000 : 0;
        int day = date->tm_mday;
        timegm(date);
        return date->tm_mday == day ? rest : NULL;
    }
    return NULL;
}

static Position parse_date(const char *text, const Notation *notation) {
    struct tm date;
    const char *rest = take_date(text, notation->is_month_first, &date);
    if (rest == NULL) {
        return NO_POSITION;
    }
    bool has_time = *rest != '\0';
    double hours = has_time ? parse_clock(rest + strspn(rest, "T, "), true) : 0;
    double period = notation->period;
    if (period == 7 || period == 7 * 24) {
        return point(UNIT_TIME_OF_WEEK, (date.tm_wday + 6) % 7 + hours / 24);
    }
    if (has_time && !(period >= 365 && period <= 366)) {
        return point(UNIT_CLOCK, hours);
    }
    int year = date.tm_year + 1900;
    bool is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return point(UNIT_DATE, (date.tm_yday + hours / 24) * 365 / (365 + is_leap));
}

/* The place of the name of which the text is the first three letters or more, or -1. */
static int find_name(const char *text, const char *const *names, int count) {
    size_t length = strlen(text);
    length -= length > 0 && text[length - 1] == '.';
    for (int i = 0; length >= 3 && i < count; i++) {
        if (strncasecmp(text, names[i], length) == 0) {
            return i;
        }
    }
    return -1;
}

static Position parse_compass(const char *text) {
    static const char *const points[] = {"n", "nne", "ne", "ene", "e", "ese", "se", "sse",
                                         "s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw"};
    char initials[4] = "";
    for (size_t i = 0; i < 3 && *text != '\0'; i++) {
        initials[i] = *text;
        if (!skip_word(&text, "north|east|south|west|n|e|s|w")) {
            return NO_POSITION;
        }
        skip_word(&text, "-");
    }
    for (size_t i = 0; *text == '\0' && i < COUNT_OF(points); i++) {
        if (strcasecmp(initials, points[i]) == 0) {
            return point(UNIT_COMPASS, 22.5 * (double)i);
        }
    }
    return NO_POSITION;
}

static Position parse_name(const char *text) {
    static const char *const weekdays[] = {"monday", "tuesday",  "wednesday", "thursday",
                                           "friday", "saturday", "sunday"};
    static const char *const months[] = {"january",   "february", "march",    "april",
                                         "may",       "june",     "july",     "august",
                                         "september", "october",  "november", "december"};
    int weekday = find_name(text, weekdays, 7);
    int month = find_name(text, months, 12);
    return weekday >= 0 ? point(UNIT_WEEKDAY, weekday)
           : month >= 0 ? point(UNIT_MONTH, month)
                        : parse_compass(text);
}

static Position parse_point(Span cell, const Notation *notation) {
    cell = span_trim(cell);
    size_t length = (size_t)span_length(cell);
    if (length == 0) {
        return NO_POSITION;
    }
    double number = cell_number(cell, notation->decimal);
    bool is_bare = isdigit((unsigned char)cell.end[-1]) && memchr(cell.start, ':', length) == NULL;
    if ((is_bare && !isnan(number)) || length > LONGEST_POSITION) {
        return point(UNIT_PLAIN, number);
    }

    char text[LONGEST_POSITION + 1];
    memcpy(text, cell.start, length);
    text[length] = '\0';
    Position position = point(UNIT_CLOCK, parse_clock(text, false));
    position = position.unit != UNIT_NONE ? position : parse_angle(text, notation->decimal);
    position = position.unit != UNIT_NONE ? position : parse_name(text);
    position = position.unit != UNIT_NONE ? position : parse_date(text, notation);
    return position.unit != UNIT_NONE ? position : point(UNIT_PLAIN, number);
}

static Position join_ends(Span first, Span second, const Notation *notation) {
    Position start = parse_point(first, notation);
    Position end = parse_point(second, notation);
    /* In 0-90 degrees the unit is written once. Not so in 7-9 PM, where it would change the start. */
    bool is_angle = end.unit == UNIT_DEGREES || end.unit == UNIT_RADIANS;
    bool agree = start.unit == end.unit ? is_angle || end.unit == UNIT_PLAIN || end.unit == UNIT_CLOCK
                                        : is_angle && start.unit == UNIT_PLAIN;
    return agree ? (Position){end.unit, start.start, end.start} : NO_POSITION;
}

/* 0-90, 0 to 90, or [0, 90) as R and pandas write it. */
static Position parse_range(Span cell, const Notation *notation) {
    static const char *const dashes[] = {"-", "\u2013", "\u2014", " to ", ".."};
    static const char *const commas[] = {",", ";"};
    if (span_length(cell) < 3 || span_length(cell) > LONGEST_POSITION) {
        return NO_POSITION;
    }
    bool has_brackets = strchr("[(", *cell.start) != NULL && strchr("])", cell.end[-1]) != NULL;
    cell = (Span){cell.start + has_brackets, cell.end - has_brackets};
    for (const char *place = cell.start + 1; place < cell.end; place++) {
        for (size_t i = 0; i < (has_brackets ? COUNT_OF(commas) : COUNT_OF(dashes)); i++) {
            const char *mark = has_brackets ? commas[i] : dashes[i];
            size_t length = strlen(mark);
            if (length < (size_t)(cell.end - place) && memcmp(place, mark, length) == 0) {
                Position range =
                    join_ends((Span){cell.start, place}, (Span){place + length, cell.end}, notation);
                if (range.unit != UNIT_NONE) {
                    return range;
                }
            }
        }
    }
    return NO_POSITION;
}

Position position_parse(Span cell, const Notation *notation) {
    Position position = parse_point(cell, notation);
    return position.unit != UNIT_NONE ? position : parse_range(cell, notation);
}

Unit cell_unit(Span cell) {
    Unit unit = position_parse(cell, &(Notation){.decimal = '.'}).unit;
    return unit != UNIT_NONE ? unit
                             : position_parse(cell, &(Notation){.decimal = ',', .is_month_first = true}).unit;
}

double period_parse(const char *text) {
    static const struct {
        const char *word;
        double period;
    } words[] = {{"degrees", 360}, {"radians", 2 * M_PI}, {"axial", 180},
                 {"day", 24},      {"week", 7},           {"year", 365}};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (strcasecmp(text, words[i].word) == 0) {
            return words[i].period;
        }
    }
    char *end = NULL;
    double number = strtod(text, &end);
    return end != text && *end == '\0' ? number : parse_angle(text, '.').start;
}
