#include "cli/command.h"
#include "cli/output/escape.h"
#include "cli/output/fields.h"

#include <inttypes.h>

static void print_info(const Invocation *call, const GyreInfo *info) {
    fputs("index     ", stdout);
    write_for_terminal(stdout, index_name(call));
    printf("\nimages    %" PRIu64 " (%" PRIu64 " distinct)\n", info->images, info->distinct_images);
    printf("features  %" PRIu64 "\nwords     %" PRIu64 "\n", info->features, info->words);
    printf("size      %s\nformat    %d\n", phrase_bytes(info->bytes).text, info->format_version);
}

static GyreStatus run(Invocation *call, GyreError *error) {
    const GyreInfo *info;
    GyreStatus status = open_index(call, GYRE_OPEN_READ, error);
    if (status == GYRE_OK) {
        status = gyre_index_info(call->index, &info, error);
    }
    if (status == GYRE_OK && call->records.format == FORMAT_TEXT) {
        print_info(call, info);
    } else if (status == GYRE_OK) {
        records_header(&call->records, INFO_COLUMNS);
        record_begin(&call->records);
        record_info(&call->records, info);
        record_end(&call->records);
    }
    return status;
}

const Command command_info = {
    .name = "info",
    .operands = "",
    .flags = WITH(FLAG_DB),
    .summary = "tell what the index holds",
    .details = "Prints the numbers of images, features and visual words in the index, its size and its\n"
               "format version.\n",
    .examples = "  gyre info\n"
                "  gyre info --db trip.db --format json\n",
    .run = run,
};
