#include "cli/tables/lines.h"

#include <ctype.h>
#include <string.h>

/* As in "Site #1". */
static bool numbers_a_name(Span line, const char *hash) {
    Span before = span_trim((Span){line.start, hash});
    return span_length(before) > 0 && isalpha((unsigned char)before.end[-1]) &&
           isdigit((unsigned char)hash[1]);
}

static Span without_comment(Span line) {
    bool is_quoted = false;
    for (const char *place = line.start; place < line.end; place++) {
        is_quoted ^= is_quote(place, line.start, is_quoted);
        /* A spreadsheet's #N/A is a value gone missing, not a comment. */
        if (*place == '#' && !is_quoted && !numbers_a_name(line, place) &&
            !cell_is_missing_value((Span){place, place + strcspn(place, ",;\t\n")})) {
            return (Span){line.start, place};
        }
    }
    return line;
}

/* A cell in quotes may go on over a few lines. */
static const char *end_of_row(const char *start, size_t *line_count) {
    const char *first_end = strchrnul(start, '\n');
    const char *quote = memchr(start, '"', (size_t)(first_end - start));
    if (quote == NULL || *start == '#' || (quote > start && strchr(",;\t", quote[-1]) == NULL)) {
        return first_end;
    }
    bool is_quoted = false;
    for (size_t extra = 0; extra < 8; start++) {
        is_quoted ^= *start == '"';
        if (!is_quoted && (*start == '\n' || *start == '\0')) {
            *line_count += extra;
            return start;
        }
        extra += *start == '\n' ? 1 : *start == '\0' ? 8 : 0;
    }
    return first_end;
}

/* "#1,4,0,2" may be a row whose name begins with the sign. */
static bool looks_like_row(Span line) {
    if (span_length(line) < 3 || line.start[0] != '#' || !isalnum((unsigned char)line.start[1])) {
        return false;
    }
    for (const char *separator = ",;\t| "; *separator != '\0'; separator++) {
        if (cell_is_number(cell_at(line, *separator, 1)) && cell_is_number(cell_at(line, *separator, 2))) {
            return true;
        }
    }
    return false;
}

/* As ",%,%" or "[deg],-" under a header: it gives units, or is a rule, and has no values or names. */
static bool has_only_signs(Span line) {
    bool has_separator = false;
    bool in_brackets = false;
    for (const char *place = line.start; place < line.end; place++) {
        in_brackets |= *place == '(' || *place == '[';
        if (in_brackets ? isdigit((unsigned char)*place) : strchr(",;|\t \"-%\u00b0", *place) == NULL) {
            return false;
        }
        in_brackets &= *place != ')' && *place != ']';
        has_separator |= strchr(",;|\t", *place) != NULL;
    }
    return has_separator;
}

bool lines_next(Lines *lines) {
    while (*lines->rest != '\0') {
        const char *end = end_of_row(lines->rest, &lines->number);
        Span whole = span_trim((Span){lines->rest, end});
        lines->line = without_comment((Span){lines->rest, end});
        lines->rest = end + (*end == '\n');
        lines->number++;
        Span bare = span_trim(lines->line);
        bool is_empty = bare.start + strspn(bare.start, ",;|\t \"") >= bare.end;
        if (!is_empty && !has_only_signs(bare) && *bare.start != '%' && strncmp(bare.start, "//", 2) != 0) {
            return true;
        }
        if (span_length(bare) == 2 && memcmp(bare.start, "\"\"", 2) == 0) {
            line_tally_add(&lines->empty_cells, lines->number);
        } else if (span_length(whole) == 0) {
            line_tally_add(&lines->blanks, lines->number);
        } else if (looks_like_row(whole)) {
            line_tally_add(&lines->commented_rows, lines->number);
        }
    }
    return false;
}
