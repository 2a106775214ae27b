#include "cli/command.h"

#include <unistd.h>

static GyreStatus run(Invocation *call, GyreError *error) {
    /* A mistyped name should leave no empty index behind. */
    for (size_t i = 0; i < call->operand_count; i++) {
        if (access(call->operands[i], F_OK) != 0) {
            return FAIL(error, GYRE_ERROR_IO, "cannot open index '%s': no such file; check the path",
                        call->operands[i]);
        }
    }
    GyreStatus status = open_index(call, GYRE_OPEN_CREATE, error);
    if (status == GYRE_OK) {
        status = gyre_index_merge(call->index, call->operands, call->operand_count, error);
    }
    return status == GYRE_OK ? report_changes(call, error) : status;
}

const Command command_merge = {
    .name = "merge",
    .operands = "INDEX...",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .flags = WITH(FLAG_DB) | WITH(FLAG_SHARDS),
    .summary = "add other indexes to this one",
    .details = "Copies the images of other indexes into this one, which is made if there is none. It needs\n"
               "no image file, and leaves the other indexes as they are.\n",
    .examples = "  gyre merge --db all.db laptop.db archive.db\n",
    .run = run,
};
