#include "cli/tables/header_survey.h"

#include <math.h>
#include <string.h>

/* Counts seldom step evenly around the whole circle, if there are this many or they are this far apart. */
enum { TELLING_COUNT = 7, TELLING_STEP = 10 };

/* Relative. Evenly spaced headings may be rounded, as 51.4 is for a seventh of 360. */
static const double SPACING_SLACK = 1e-2;

bool heads_no_bin(Span heading) {
    return margin_of(heading) != HEADING_OTHER || cell_is_one_of(heading, "all");
}

HeaderSurvey survey_header(const Reader *reader, Cells cells) {
    HeaderSurvey survey = {.ascends = true, .is_even = true};
    size_t run = 0; /* of positions */
    size_t longest_run = 0;
    size_t set_size = 0;
    for (Span cell; cells_next(&cells, &cell);) {
        if (heads_no_bin(cell)) {
            continue;
        }
        Unit unit = cell_unit(cell);
        double number = cell_number(cell, reader->dialect.decimal);
        run = unit != UNIT_NONE ? run + 1 : 0;
        longest_run = run > longest_run ? run : longest_run;
        set_size = unit != UNIT_NONE ? UNITS[unit].fewest_bins : set_size;

        survey.stranger = unit == UNIT_NONE && survey.positions == survey.count ? cell : survey.stranger;
        survey.positions += unit != UNIT_NONE;
        survey.with_units += unit > UNIT_PLAIN || (unit == UNIT_PLAIN && !cell_is_number(cell));
        survey.first = survey.count == 0 ? number : survey.first;
        survey.step = survey.count == 1 ? number - survey.last : survey.step;
        survey.ascends &= survey.count == 0 || number > survey.last;
        survey.is_even &=
            survey.count == 0 || fabs(number - survey.last - survey.step) <= SPACING_SLACK * survey.step;
        survey.last = number;
        survey.count++;
    }
    survey.is_whole_set = set_size > 0 && longest_run == survey.positions && longest_run % set_size == 0;
    return survey;
}

static bool spans_circle(const HeaderSurvey *survey, double period) {
    return survey->is_even && survey->first <= survey->step &&
           fabs(survey->step * (double)survey->count - period) <= SPACING_SLACK * period &&
           (survey->count >= TELLING_COUNT || survey->step >= TELLING_STEP);
}

/* A header shows by its units, by the heading in its corner, or by stepping evenly around the circle. */
bool first_row_is_header(Reader *reader) {
    const TableHints *hints = reader->hints;
    if (hints->header != NULL || reader->has_one_row) {
        return hints->header != NULL && strcmp(hints->header, "yes") == 0 && !reader->has_one_row &&
               !reader->has_header;
    }
    Span corner = reader_first_cell(reader, 0);
    bool has_corner = cell_unit(corner) == UNIT_NONE ||
                      (hints->has_labels && cell_unit(corner) != cell_unit(reader_first_cell(reader, 1)));
    HeaderSurvey survey = survey_header(reader, reader_cells(reader, reader->first_row, has_corner));
    if (reader->has_header || survey.count < 2 || survey.positions < survey.count) {
        return false;
    }
    Lines second = reader->lines;
    lines_next(&second);
    bool is_headed = has_corner &&
                     (heading_of(corner) == HEADING_NAME || heading_of(corner) == HEADING_TIME) &&
                     survey.ascends && (survey.count > 2 || heading_of(corner) == HEADING_NAME);
    bool differs_in_units = survey.with_units == survey.count &&
                            survey_header(reader, reader_cells(reader, second.line, 1)).with_units == 0;
    if (is_headed || differs_in_units || spans_circle(&survey, hints->period > 0 ? hints->period : 360)) {
        return true;
    }
    if (hints->has_labels && survey.ascends && survey.count > 2 && survey.last >= hints->period / 2 &&
        survey.last <= hints->period) {
        table_remark(reader->table, true,
                     "line %zu was read as a histogram, but it may be a header of positions; say which with "
                     "--header yes or --header no",
                     reader->lines.number);
    }
    return false;
}
