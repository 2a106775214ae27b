#include "tests/support/driver.h"

#include <math.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MAX_KEPT = 8192, COMMAND_SIZE = 8192 };

/* The working folder is `work` in here; a command's output is kept beside it. */
static char scratch[4096];
static char *kept_texts[MAX_KEPT];
static size_t kept_count;
static json_t *kept_records;

static int run_shell(const char *script) {
    pid_t child = 0;
    int status = 0;
    char *words[] = {"bash", "-o", "pipefail", "-c", (char *)script, NULL};
    ck_assert_int_eq(posix_spawnp(&child, "bash", NULL, NULL, words, environ), 0);
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

static void enter_scratch(void) {
    char pattern[] = "/tmp/gyre-test-XXXXXX";
    ck_assert(mkdtemp(pattern) != NULL && realpath(pattern, scratch) != NULL && chmod(scratch, 0755) == 0);
    ck_assert(chdir(scratch) == 0 && mkdir("work", 0755) == 0 && chdir("work") == 0);
    char *path = NULL;
    const char *before = getenv("PATH");
    ck_assert_int_gt(asprintf(&path, "%s:%s", BUILD, before != NULL ? before : "/usr/bin:/bin"), 0);
    setenv("PATH", path, 1);
    unsetenv("GYRE_DB");
    setenv("P", PHOTOS, 1);
    setenv("SCRATCH", scratch, 1);
    free(path);
    kept_records = json_array();
}

static void leave_scratch(void) {
    ck_assert_int_eq(chdir("/"), 0);
    ck_assert_int_eq(run_shell("chmod -R u+rwX \"$SCRATCH\"; rm -rf \"$SCRATCH\""), 0);
    while (kept_count > 0) {
        free(kept_texts[--kept_count]);
    }
    json_decref(kept_records);
}

void use_scratch_folder(TCase *tests) {
    tcase_add_checked_fixture(tests, enter_scratch, leave_scratch);
}

static const char *read_output(const char *name) {
    char path[sizeof scratch + 8];
    snprintf(path, sizeof path, "%s/%s", scratch, name);
    struct stat facts = {0};
    FILE *file = fopen(path, "rb");
    ck_assert(file != NULL && fstat(fileno(file), &facts) == 0 && kept_count < MAX_KEPT);
    char *bytes = kept_texts[kept_count++] = calloc((size_t)facts.st_size + 1, 1);
    ck_assert_uint_eq(fread(bytes, 1, (size_t)facts.st_size, file), (size_t)facts.st_size);
    fclose(file);
    return bytes;
}

__attribute__((format(printf, 2, 0))) static Result run_formatted(char command[COMMAND_SIZE],
                                                                  const char *format, va_list arguments) {
    ck_assert_int_lt(vsnprintf(command, COMMAND_SIZE, format, arguments), COMMAND_SIZE);
    char script[COMMAND_SIZE + 128];
    snprintf(script, sizeof script, "exec </dev/null >\"$SCRATCH/out\" 2>\"$SCRATCH/err\"\n%s", command);
    int status = run_shell(script);
    Result result = {status, read_output("out"), read_output("err")};
    assert_lacks(result.err, "Sanitizer");
    assert_lacks(result.err, "runtime error");
    return result;
}

#define RUN(result, command, format)                                                                         \
    char command[COMMAND_SIZE];                                                                              \
    va_list arguments;                                                                                       \
    va_start(arguments, format);                                                                             \
    Result result = run_formatted(command, format, arguments);                                               \
    va_end(arguments)

static void expect_status(Result result, int status, const char *command) {
    ck_assert_msg(result.status == status, "`%.500s` exited with %d: %.1500s%.1000s", command, result.status,
                  result.err, result.out);
}

Result attempt(const char *format, ...) {
    RUN(result, command, format);
    return result;
}

Result shell(const char *format, ...) {
    RUN(result, command, format);
    expect_status(result, 0, command);
    return result;
}

Result refusal(const char *phrase, const char *format, ...) {
    RUN(result, command, format);
    expect_status(result, 2, command);
    assert_contains(result.err, phrase);
    return result;
}

json_t *records(const char *format, ...) {
    RUN(result, command, format);
    expect_status(result, 0, command);
    return parse_lines(result.out);
}

json_t *parse_lines(const char *lines) {
    json_t *list = json_array();
    json_array_append_new(kept_records, list);
    while (*lines != '\0') {
        size_t length = strcspn(lines, "\n");
        json_error_t error;
        json_t *record = json_loadb(lines, length, JSON_REJECT_DUPLICATES, &error);
        ck_assert_msg(record != NULL, "%s in: %.500s", error.text, lines);
        json_array_append_new(list, record);
        lines += length + (lines[length] == '\n');
    }
    return list;
}

json_t *item(const json_t *list, size_t place) {
    ck_assert_msg(place < json_array_size(list), "no item %zu in a list of %zu", place,
                  json_array_size(list));
    return json_array_get(list, place);
}

json_t *field(const json_t *record, const char *key) {
    json_t *value = json_object_get(record, key);
    ck_assert_msg(value != NULL, "no field '%s'", key);
    return value;
}

static json_t *typed(const json_t *record, const char *key, json_type type, json_type other_type) {
    json_t *value = field(record, key);
    ck_assert_msg(value != NULL && (json_typeof(value) == type || json_typeof(value) == other_type),
                  "field '%s' has the wrong type", key);
    return value;
}

double number(const json_t *record, const char *key) {
    return json_number_value(typed(record, key, JSON_REAL, JSON_INTEGER));
}

int whole(const json_t *record, const char *key) {
    return (int)json_integer_value(typed(record, key, JSON_INTEGER, JSON_INTEGER));
}

bool truth(const json_t *record, const char *key) {
    return typed(record, key, JSON_TRUE, JSON_FALSE) == json_true();
}

const char *text(const json_t *record, const char *key) {
    return json_string_value(typed(record, key, JSON_STRING, JSON_STRING));
}

const char *file_name(const json_t *record, const char *key) {
    return basename(text(record, key));
}

int occurrences(const char *haystack, const char *needle) {
    int count = 0;
    for (const char *found = haystack; (found = strstr(found, needle)) != NULL; found += strlen(needle)) {
        count++;
    }
    return count;
}

void write_file(const char *path, const void *bytes, size_t size) {
    FILE *file = fopen(path, "wb");
    ck_assert(file != NULL && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}

double homography_miss(const json_t *record, double x, double y, double expected_x, double expected_y) {
    double h[9];
    for (size_t i = 0; i < 9; i++) {
        h[i] = json_number_value(item(field(record, "homography"), i));
    }
    double depth = h[6] * x + h[7] * y + h[8];
    return hypot((h[0] * x + h[1] * y + h[2]) / depth - expected_x,
                 (h[3] * x + h[4] * y + h[5]) / depth - expected_y);
}
