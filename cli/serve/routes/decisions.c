/* Recording decisions about duplicates, under --review. A path here is only looked up in the index. */
#include "base/memory.h"
#include "cli/output/fields.h"
#include "cli/serve/routes.h"
#include "cli/serve/routes/change.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    Change change;
    GyreDecision *items;
    size_t count, capacity;
} Decisions;

/* "CHOICE CONTENT OTHER PATH", with the path percent-encoded. The decision points into the line. */
static bool parse_line(char *line, GyreDecision *decision) {
    const char *choice = strsep(&line, " ");
    decision->content = strsep(&line, " ");
    decision->other = strsep(&line, " ");
    decision->path = line;
    decision->choice = GYRE_UNDECIDED;
    while (CHOICE_NAMES[decision->choice] != NULL && strcmp(CHOICE_NAMES[decision->choice], choice) != 0) {
        decision->choice++;
    }
    if (line == NULL || CHOICE_NAMES[decision->choice] == NULL) {
        return false;
    }
    size_t length = MHD_http_unescape(line);
    return length == strlen(line);
}

static GyreStatus parse_body(char *text, Decisions *decisions, GyreError *error) {
    char *rest = NULL;
    for (char *line = strtok_r(text, "\r\n", &rest); line != NULL; line = strtok_r(NULL, "\r\n", &rest)) {
        if (!array_reserve(&decisions->items, &decisions->capacity, decisions->count + 1,
                           sizeof(GyreDecision))) {
            return FAIL_MEMORY(error);
        }
        if (!parse_line(line, &decisions->items[decisions->count++])) {
            return FAIL(
                error, GYRE_ERROR_ARGUMENT,
                "decision %zu makes no sense; write a choice, two contents and a path, with spaces between",
                decisions->count);
        }
    }
    return decisions->count > 0
               ? GYRE_OK
               : FAIL(error, GYRE_ERROR_ARGUMENT, "the body is empty; send a decision on each line");
}

static GyreStatus record_decisions(Worker *worker, void *context, GyreError *error) {
    Decisions *decisions = context;
    GyreIndex *index;
    GyreStatus status = change_begin(worker, &decisions->change, &index, error);
    return status == GYRE_OK ? gyre_index_decide(index, decisions->items, decisions->count, error) : status;
}

GyreStatus answer_decisions(Request *request, GyreError *error) {
    if (!request->service->options.is_reviewed) {
        return REFUSE(request, MHD_HTTP_FORBIDDEN, error,
                      "this server records no decisions; start it with --review");
    }
    const Upload *body = &request->uploads[0];
    Decisions decisions = {0};
    char *text = calloc(body->size + 1, 1);
    bool is_read = text != NULL &&
                   (body->size == 0 || pread(body->descriptor, text, body->size, 0) == (ssize_t)body->size);
    GyreStatus status = is_read ? parse_body(text, &decisions, error) : FAIL_MEMORY(error);
    status = status == GYRE_OK ? change_make(request, &decisions.change, record_decisions, &decisions, error)
                               : status;
    record_integer(&request->records, "recorded", (int64_t)decisions.count);
    free(decisions.items);
    free(text);
    return status;
}
