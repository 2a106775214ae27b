/* Text files as people save them. */
#ifndef GYRE_BASE_TEXT_H
#define GYRE_BASE_TEXT_H

#include <gyre/status.h>

#include <stddef.h>
#include <stdint.h>

/* UTF-8 with no byte-order mark, every line end as '\n', and a NUL after it but none inside. */
typedef struct {
    char *bytes;
    size_t size;
} Text;

/* From UTF-8 or UTF-16, with or without a mark. Other bytes past ASCII are kept as they are. In both calls a
 * failure's message gives the cause and the way out, and leaves it to the caller to name the file. */
GyreStatus text_decode(const void *bytes, size_t size, Text *text, GyreError *error);

/* The path "-" is standard input. */
GyreStatus text_read(const char *path, size_t most_mebibytes, Text *text, GyreError *error);

/* The length of the valid UTF-8 character at `bytes`, which a NUL ends, or 0 if there is none. */
int utf8_decode(const char *bytes, uint32_t *character);

#endif
