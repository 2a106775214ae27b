#include "cli/command.h"

static GyreStatus run(Invocation *call, GyreError *error) {
    GyreStatus status = open_index(call, GYRE_OPEN_WRITE, error);
    if (status == GYRE_OK) {
        status = gyre_index_remove(call->index, call->operands, call->operand_count, error);
    }
    return status == GYRE_OK ? report_changes(call, error) : status;
}

const Command command_remove = {
    .name = "remove",
    .operands = "PATH...",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .flags = WITH(FLAG_DB) | WITH(FLAG_FILES_FROM),
    .summary = "forget images; the files stay",
    .details = "Takes these files, and all under these folders, out of the index. The files themselves\n"
               "are not touched, and need not exist any more.\n",
    .examples = "  gyre remove ~/Pictures/screenshots\n"
                "  gyre remove --db trip.db day1/blurred.jpg\n",
    .run = run,
};
