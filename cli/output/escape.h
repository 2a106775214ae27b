/* Users' text, file names above all, written so that it stays text. */
#ifndef GYRE_CLI_OUTPUT_ESCAPE_H
#define GYRE_CLI_OUTPUT_ESCAPE_H

#include <stdbool.h>
#include <stdio.h>

/* Whether a person is known to read what is written there. */
bool is_terminal(int descriptor);

/* Control characters, marks that reorder text, and bytes that are not UTF-8 become \n, \x1b and the like. */
void write_for_terminal(FILE *out, const char *text);

/* With its quotes. A byte that is not UTF-8 becomes \udc80 to \udcff, which Python turns back into that byte.
 */
void write_json_string(FILE *out, const char *text);

/* For HTML and SVG, in an element or a quoted attribute. Escapes as for a terminal too. */
void write_markup(FILE *out, const char *text);

/* Quoted where it must be. One that a spreadsheet would run as a formula gets `guard` before it. */
void write_csv_field(FILE *out, const char *text, const char *guard);

#endif
