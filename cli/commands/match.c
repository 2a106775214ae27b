#include "cli/out_file.h"
#include "cli/output/fields.h"

#include <stdlib.h>

static void print_match(const Terminal *terminal, const GyreMatch *match) {
    if (!match->verified) {
        puts("no match: too few features agree on one geometry");
        return;
    }
    printf("%smatch%s%s: %zu inliers, %.0f%% overlap, transport distance %.3f\n",
           terminal_style(terminal, STYLE_GOOD), match->mirrored ? ", mirrored" : "",
           terminal_style(terminal, STYLE_PLAIN), match->inlier_count, 100 * match->overlap, match->distance);
    if (match->homography == NULL) {
        puts("the scene has depth: epipolar geometry fits, and no one homography does");
        return;
    }
    puts("homography from the first image to the second:");
    for (const double *row = match->homography; row < match->homography + 9; row += 3) {
        printf("  %13.6g %13.6g %13.6g\n", row[0], row[1], row[2]);
    }
}

static GyreStatus draw(const Invocation *call, const GyreMatch *match, GyreError *error) {
    OutFile file;
    uint8_t *bytes = NULL;
    size_t size = 0;
    GyreStatus status = out_file_open(call, call->values[FLAG_DRAW], &file, error);
    if (status == GYRE_OK) {
        status = gyre_match_draw(call->engine, call->operands[0], call->operands[1], match, file.name, &bytes,
                                 &size, error);
    }
    if (status == GYRE_OK) {
        fwrite(bytes, 1, size, file.stream);
    }
    free(bytes);
    return out_file_close(&file, status, error);
}

static GyreStatus run(Invocation *call, GyreError *error) {
    GyreMatch *match;
    GyreBox box;
    GyreStatus status = flag_box(call, &box, error);
    if (status == GYRE_OK && has_flag(call, FLAG_DRAW)) {
        status = out_file_check(call, call->values[FLAG_DRAW], error);
    }
    if (status == GYRE_OK) {
        status = gyre_match(call->engine, call->operands[0], &box, call->operands[1], &match, error);
    }
    if (status != GYRE_OK) {
        return status;
    }
    terminal_clear_bar(&call->terminal);
    if (call->records.format == FORMAT_TEXT) {
        print_match(&call->terminal, match);
    } else {
        records_header(&call->records, MATCH_COLUMNS);
        record_begin(&call->records);
        record_match(&call->records, match);
        record_end(&call->records);
    }
    status = has_flag(call, FLAG_DRAW) ? draw(call, match, error) : GYRE_OK;
    call->answer_is_no = !match->verified;
    gyre_match_delete(match);
    return status;
}

const Command command_match = {
    .name = "match",
    .operands = "A B",
    .least_operands = 2,
    .most_operands = 2,
    .flags = WITH(FLAG_BOX) | WITH(FLAG_DRAW),
    .summary = "compare two image files",
    .details = "Tells whether two images show the same thing, and how the first maps onto the second.\n"
               "It needs no index, and looks harder than `gyre query`: at more features, and from\n"
               "simulated angles. A box is part of A. Exits with 0 for a match, 1 for none, and 2 on\n"
               "an error.\n",
    .examples = "  gyre match cover.jpg shelf.jpg --draw found.png\n"
                "  gyre match --format json left.jpg right.jpg\n",
    .run = run,
};
