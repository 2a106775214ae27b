#include "cli/command.h"
#include "cli/output/escape.h"

#include <inttypes.h>

static void report(Invocation *call, const GyreInfo *info) {
    terminal_clear_bar(&call->terminal);
    if (call->records.format != FORMAT_TEXT) {
        records_header(&call->records, "sound,images");
        record_begin(&call->records);
        record_boolean(&call->records, "sound", true);
        record_integer(&call->records, "images", (int64_t)info->images);
        record_end(&call->records);
    } else if (!has_flag(call, FLAG_QUIET)) {
        write_for_terminal(stdout, index_name(call));
        printf(" is sound, and holds %" PRIu64 " image%s\n", info->images, plural(info->images));
    }
}

static GyreStatus run(Invocation *call, GyreError *error) {
    bool rebuilds = has_flag(call, FLAG_REBUILD);
    const GyreInfo *info;
    GyreStatus status = open_index(call, rebuilds ? GYRE_OPEN_WRITE : GYRE_OPEN_READ, error);
    if (status == GYRE_OK && rebuilds) {
        status = gyre_index_rebuild(call->index, error);
    }
    if (status == GYRE_OK) {
        /* SQLite 3.40 cannot be interrupted while it checks its pages. Nothing is being written. */
        release_signals();
        status = gyre_index_check(call->index, error);
    }
    if (status == GYRE_OK) {
        status = gyre_index_info(call->index, &info, error);
    }
    if (status == GYRE_OK) {
        report(call, info);
    }
    return status;
}

const Command command_check = {
    .name = "check",
    .operands = "",
    .flags = WITH(FLAG_DB) | WITH(FLAG_REBUILD),
    .summary = "test the index for damage, or rebuild it",
    .details = "Reads the whole index. Exits with 0 if it is sound, and with 2 if it is not. Rebuilding\n"
               "needs no image file, but room for two more copies of the index.\n",
    .examples = "  gyre check\n"
                "  gyre check --db trip.db --rebuild\n",
    .run = run,
};
