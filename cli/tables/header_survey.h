/* Whether a row above histograms holds their positions. */
#ifndef GYRE_CLI_TABLES_HEADER_SURVEY_H
#define GYRE_CLI_TABLES_HEADER_SURVEY_H

#include "cli/tables/reader.h"

/* Totals and calms are not counted. */
typedef struct {
    size_t count, positions, with_units;
    bool ascends, is_even; /* of the plain numbers */
    double first, last, step;
    Span stranger;     /* the first cell that is no position */
    bool is_whole_set; /* all points of the compass, months or weekdays stand side by side */
} HeaderSurvey;

HeaderSurvey survey_header(const Reader *reader, Cells cells);

/* Whether it heads a column of totals or of calms. */
bool heads_no_bin(Span heading);

/* For a first row of numbers, which looks like a histogram. Warns if it may be either. */
bool first_row_is_header(Reader *reader);

#endif
