#include "cli/out_file.h"

static GyreStatus run(Invocation *call, GyreError *error) {
    OutFile file = {0};
    GyreStatus status = open_index(call, GYRE_OPEN_READ, error);
    if (status == GYRE_OK) {
        status = out_database_open(call, call->operands[0], &file, error);
    }
    if (status == GYRE_OK && (status = gyre_index_backup(call->index, file.draft, error)) != GYRE_OK &&
        status != GYRE_ERROR_CANCELLED) {
        error_write(error, "no backup was made in '%s': %s", file.name, error->message);
    }
    status = out_file_close(&file, status, error);
    if (status == GYRE_OK) {
        note(call, "copied '%s' to '%s'", index_name(call), call->operands[0]);
    }
    return status;
}

const Command command_backup = {
    .name = "backup",
    .operands = "FILE",
    .least_operands = 1,
    .most_operands = 1,
    .flags = WITH(FLAG_DB) | WITH(FLAG_FORCE),
    .summary = "copy the index, also while it is in use",
    .details = "Copies all that is committed into one file, which is an index itself. Other programs may go\n"
               "on reading and writing meanwhile, which is not safe with `cp`.\n",
    .examples = "  gyre backup monday.db\n"
                "  gyre backup --db served.db /mnt/safe/served.db\n",
    .run = run,
};
