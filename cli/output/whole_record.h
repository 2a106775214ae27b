/* File names for `xargs -0`. Half a name can be another file's whole one, so none is ever left half written.
 */
#ifndef GYRE_CLI_OUTPUT_WHOLE_RECORD_H
#define GYRE_CLI_OUTPUT_WHOLE_RECORD_H

/* Writes the text and its NUL, past any buffer. Returns 0, or an errno; after EINTR nothing was written. */
int whole_record_write(int descriptor, const char *text);

#endif
