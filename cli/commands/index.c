#include "cli/command.h"

static GyreStatus run(Invocation *call, GyreError *error) {
    GyreStatus status = index_operands(call, error);
    return status == GYRE_OK ? report_changes(call, error) : status;
}

const Command command_index = {
    .name = "index",
    .operands = "PATH...",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .flags = WITH(FLAG_DB),
    .summary = "add new and changed images to the index",
    .details = "Adds images to the index, and makes the index if there is none. Folders are walked,\n"
               "except for names that begin with a dot. Run it again at any time: it reads only what\n"
               "is new or changed, follows files that moved, and forgets those that were deleted.\n",
    .examples = "  gyre index ~/Pictures\n"
                "  gyre index --db trip.db --preset fast day1 day2 extra.png\n",
    .run = run,
};
