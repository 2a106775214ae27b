#include "cli/values.h"

#include "base/error.h"

#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* NaN if it is no number. */
static double parse_number(const char *text) {
    char *end = NULL;
    double number = strtod(text, &end);
    return end != text && *end == '\0' ? number : NAN;
}

GyreStatus value_whole(Setting setting, size_t least, size_t most, size_t *number, GyreError *error) {
    if (setting.text == NULL) {
        return GYRE_OK;
    }
    double value = parse_number(setting.text);
    if (!(value >= (double)least && value <= (double)most && value == floor(value))) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "%s%s cannot be '%.200s'; give a whole number from %zu to %zu", setting.prefix,
                    setting.name, setting.text, least, most);
    }
    *number = (size_t)value;
    return GYRE_OK;
}

GyreStatus value_real(Setting setting, double least, double most, double *number, GyreError *error) {
    if (setting.text == NULL) {
        return GYRE_OK;
    }
    double value = parse_number(setting.text);
    if (!(value >= least && value <= most)) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "%s%s cannot be '%.200s'; give a number from %g to %g",
                    setting.prefix, setting.name, setting.text, least, most);
    }
    *number = value;
    return GYRE_OK;
}

GyreStatus value_box(Setting setting, GyreBox *box, GyreError *error) {
    int numbers[4] = {0};
    const char *rest = setting.text;
    for (int i = 0; rest != NULL && i < 4; i++) {
        char *end = NULL;
        long number = strtol(rest, &end, 10);
        if (end == rest || *end != (i < 3 ? ',' : '\0') || number < (i < 2 ? 0 : 1) || number > INT_MAX) {
            return FAIL(
                error, GYRE_ERROR_ARGUMENT,
                "%s%s cannot be '%.200s'; give left, top, width and height in pixels, as in 40,0,300,200",
                setting.prefix, setting.name, setting.text);
        }
        numbers[i] = (int)number;
        rest = end + 1;
    }
    *box = (GyreBox){numbers[0], numbers[1], numbers[2], numbers[3]};
    return GYRE_OK;
}

GyreStatus value_bytes(Setting setting, uint64_t *bytes, GyreError *error) {
    static const char PREFIXES[] = "kmgt";
    static const double MOST_BYTES = 1e18;
    if (setting.text == NULL) {
        return GYRE_OK;
    }
    char *unit;
    double number = strtod(setting.text, &unit);
    bool has_number = unit > setting.text;
    unit += *unit == ' ';
    const char *prefix = *unit != '\0' ? strchr(PREFIXES, tolower((unsigned char)*unit)) : NULL;
    if (prefix != NULL) {
        bool is_binary = *++unit == 'i';
        unit += is_binary;
        number *= pow(is_binary ? 1024 : 1000, (double)(prefix - PREFIXES + 1));
    }
    unit += tolower((unsigned char)*unit) == 'b';
    if (!has_number || *unit != '\0' || !(number >= 0 && number <= MOST_BYTES)) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "%s%s cannot be '%.200s'; give a size such as 800, 50k or 1.5M", setting.prefix,
                    setting.name, setting.text);
    }
    *bytes = (uint64_t)ceil(number);
    return GYRE_OK;
}
