#include "cli/tables/headings.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

/* Whether one of its words is in the list, as in "wind_dir", "WindDir" or "Direction (deg)". */
static bool has_word(Span cell, const char *words) {
    for (const char *start = cell.start; start < cell.end;) {
        const char *end = start;
        while (end < cell.end && isalpha((unsigned char)*end) &&
               !(end > start && isupper((unsigned char)*end) && islower((unsigned char)end[-1]))) {
            end++;
        }
        if (end > start && cell_is_one_of((Span){start, end}, words)) {
            return true;
        }
        start = end + (end == start);
    }
    return false;
}

Heading margin_of(Span cell) {
    if (span_length(cell) == 0 || isdigit((unsigned char)*cell.start)) {
        return HEADING_OTHER;
    }
    Span bare = {cell.start, cell.end - (span_length(cell) > 0 && cell.end[-1] == ':')};
    if (cell_is_one_of(bare, "total totals sum subtotal \u03a3") || cell_is_named(bare, "grand total") ||
        cell_is_named(bare, "row total") || cell_is_named(bare, "column total")) {
        return HEADING_TOTAL;
    }
    return cell_is_one_of(cell, "calm calms variable vrb") ? HEADING_CALM : HEADING_OTHER;
}

Heading heading_of(Span cell) {
    if (margin_of(cell) != HEADING_OTHER) {
        return margin_of(cell);
    }
    if (cell_begins_with(cell, "prob density percent proportion") ||
        has_word(cell, "percent percentage pct share") ||
        (!cell_is_number(cell) && memchr(cell.start, '%', (size_t)span_length(cell)) != NULL)) {
        return HEADING_SHARE;
    }
    if (cell_begins_with(cell, "count freq") && !cell_begins_with(cell, "country county")) {
        return HEADING_COUNT;
    }
    if (cell_is_one_of(cell, "n") || has_word(cell, "count counts")) {
        return HEADING_COUNT;
    }
    if (cell_begins_with(cell, "mass weight") || cell_is_one_of(cell, "w wt")) {
        return HEADING_MASS;
    }
    if (has_word(cell,
                 "dir direction directions angle angles deg degree degrees rad radians heading headings "
                 "bearing bearings azimuth phase theta orientation wd wdir hue position sector")) {
        return HEADING_ANGLE;
    }
    if (has_word(cell, "hour time month weekday day date datetime timestamp")) {
        return HEADING_TIME;
    }
    bool is_name =
        cell_is_one_of(cell,
                       "station site location place year label sample group subject animal bird species") ||
        has_word(cell, "name id");
    return is_name ? HEADING_NAME : HEADING_OTHER;
}

Unit heading_unit(Span cell) {
    if (has_word(cell, "rad radian radians")) {
        return UNIT_RADIANS;
    }
    bool has_sign = memmem(cell.start, (size_t)span_length(cell), "\u00b0", strlen("\u00b0")) != NULL;
    return has_sign || has_word(cell, "deg degree degrees") ? UNIT_DEGREES : UNIT_NONE;
}

bool cell_is_named(Span cell, const char *name) {
    return name != NULL && strlen(name) == (size_t)span_length(cell) &&
           strncasecmp(cell.start, name, strlen(name)) == 0;
}
