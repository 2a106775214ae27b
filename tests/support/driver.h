/* Drives the real binary through the shell, in a scratch folder. In a command, `gyre` is the binary under
 * test and $P is the folder of sample photos. Results last until the test ends. */
#ifndef GYRE_TESTS_DRIVER_H
#define GYRE_TESTS_DRIVER_H

#include "tests/support/suite.h"

#include <jansson.h>
#include <stdbool.h>
#include <string.h>

#define FAULTY_DISK BUILD "/tests/cli/libfaulty-disk.so"
#define ON_OTHER_HOST                                                                                        \
    "export ASAN_OPTIONS=verify_asan_link_order=0 LD_PRELOAD=" BUILD "/tests/cli/libother-host.so\n"
/* Into the working folder: a.jpg, a smaller copy b.jpg, a part c.jpg, and another picture d.jpg. */
#define COPY_DRAWINGS "cp " SOURCE "tests/fixtures/drawings/*.jpg ."
#define MAKE SOURCE "tests/fixtures/library.py "
#define SHOOT SOURCE "tests/fixtures/shots.py "

/* `reader COMMAND`, or $READER before one, is held to the file modes, as root would not be. */
#define AS_READER                                                                                            \
    "READER=; ((EUID != 0)) || READER='setpriv --bounding-set -dac_override'; reader() { $READER \"$@\"; "   \
    "}\n"

/* Gives every test of the case an empty working folder. */
void use_scratch_folder(TCase *tests);

typedef struct {
    int status;
    const char *out, *err;
} Result;

#define PRINTS(place) __attribute__((format(printf, place, (place) + 1)))

PRINTS(1) Result attempt(const char *format, ...);

/* The command must exit with 0. */
PRINTS(1) Result shell(const char *format, ...);

/* The command must exit with 2, and say `phrase` on standard error. */
PRINTS(2) Result refusal(const char *phrase, const char *format, ...);

/* The command must exit with 0 and print JSON Lines, which come back as an array. */
PRINTS(1) json_t *records(const char *format, ...);
json_t *parse_lines(const char *lines);

/* These fail the test if the field is missing, or of another type. */
json_t *item(const json_t *list, size_t place);
json_t *field(const json_t *record, const char *key);
double number(const json_t *record, const char *key);
int whole(const json_t *record, const char *key);
bool truth(const json_t *record, const char *key);
const char *text(const json_t *record, const char *key);

/* The last part of a path field. */
const char *file_name(const json_t *record, const char *key);

int occurrences(const char *haystack, const char *needle);
void write_file(const char *path, const void *bytes, size_t size);

/* How far, in pixels, a record's homography puts a point from where it should. */
double homography_miss(const json_t *record, double x, double y, double expected_x, double expected_y);

#define assert_contains(haystack, needle)                                                                    \
    ck_assert_msg(strstr(haystack, needle) != NULL, "'%s' is not in: %.1500s", needle, haystack)
#define assert_lacks(haystack, needle)                                                                       \
    ck_assert_msg(strstr(haystack, needle) == NULL, "'%s' is in: %.1500s", needle, haystack)

#endif
