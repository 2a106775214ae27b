#include "cli/command.h"
#include "cli/output/escape.h"
#include "cli/output/fields.h"

static bool take_file(void *user, const GyreFile *file) {
    Invocation *call = user;
    if (has_flag(call, FLAG_PRINT0)) {
        return print_path0(call, file->path) && may_go_on();
    }
    if (call->records.format == FORMAT_TEXT) {
        write_for_terminal(stdout, file->path);
        putchar('\n');
    } else {
        record_begin(&call->records);
        record_file(&call->records, file);
        record_end(&call->records);
    }
    return may_go_on();
}

static bool take_rule(void *user, const char *kind, const char *value) {
    Invocation *call = user;
    if (call->records.format == FORMAT_TEXT) {
        printf("%-9s", kind);
        write_for_terminal(stdout, value);
        putchar('\n');
    } else {
        record_begin(&call->records);
        record_text(&call->records, "kind", kind);
        record_text(&call->records, "value", value);
        record_end(&call->records);
    }
    return may_go_on();
}

static GyreStatus run(Invocation *call, GyreError *error) {
    if (has_flag(call, FLAG_PRINT0) && (has_flag(call, FLAG_FORMAT) || has_flag(call, FLAG_RULES))) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "--print0 is a format of its own, for files; leave out --%s",
                    has_flag(call, FLAG_FORMAT) ? "format" : "rules");
    }
    GyreListOptions options;
    gyre_options_init(&options, sizeof options);
    options.under = flag_texts(call, FLAG_UNDER);
    GyreStatus status = flag_min_size(call, &options.least_bytes, error);
    status = status == GYRE_OK ? open_index(call, GYRE_OPEN_READ, error) : status;
    if (status != GYRE_OK) {
        return status;
    }
    if (has_flag(call, FLAG_RULES)) {
        records_header(&call->records, "kind,value");
        return gyre_index_rules(call->index, take_rule, call, error);
    }
    records_header(&call->records, FILE_COLUMNS);
    return finish_paths(call, gyre_index_list_with(call->index, &options, take_file, call, error), error);
}

const Command command_list = {
    .name = "list",
    .operands = "",
    .flags = WITH(FLAG_DB) | WITH(FLAG_UNDER) | WITH(FLAG_MIN_SIZE) | WITH(FLAG_RULES) | WITH(FLAG_PRINT0),
    .summary = "print the indexed files",
    .details = "Prints every file in the index, by its path. A video, or a RAW file that cannot be\n"
               "decoded, has a width and a height of 0.\n",
    .examples = "  gyre list --under ~/Pictures/2019\n"
                "  gyre list --format csv\n"
                "  gyre list --rules\n",
    .run = run,
};
