#include "cli/command.h"

static GyreStatus run(Invocation *call, GyreError *error) {
    GyreAddOptions options;
    gyre_options_init(&options, sizeof options);
    options.exclude = flag_texts(call, FLAG_EXCLUDE);
    options.include = flag_texts(call, FLAG_INCLUDE);
    GyreStatus status = flag_min_size(call, &options.least_bytes, error);
    status = status == GYRE_OK ? index_operands(call, &options, error) : status;
    return status == GYRE_OK ? report_changes(call, error) : status;
}

const Command command_index = {
    .name = "index",
    .operands = "[PATH...]",
    .most_operands = SIZE_MAX,
    .flags = WITH(FLAG_DB) | WITH(FLAG_SHARDS) | WITH(FLAG_EXCLUDE) | WITH(FLAG_INCLUDE) |
             WITH(FLAG_MIN_SIZE) | WITH(FLAG_FILES_FROM),
    .summary = "add new and changed images to the index",
    .details = "Adds images to the index, and makes the index if there is none. Folders are walked,\n"
               "except for names that begin with a dot. Run it again at any time: it reads only what\n"
               "is new or changed, follows files that moved, and forgets those that were deleted.\n"
               "The index remembers each PATH, --exclude and --min-size. With no PATH, it goes\n"
               "through all of its folders again.\n",
    .examples = "  gyre index ~/Pictures --exclude Screenshots --exclude '*.gif'\n"
                "  gyre index\n"
                "  gyre index --db trip.db --preset fast day1 day2 extra.png\n",
    .run = run,
};
