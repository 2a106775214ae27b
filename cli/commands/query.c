#include "cli/command.h"
#include "cli/output/escape.h"
#include "cli/output/fields.h"

typedef struct {
    Invocation *call;
    size_t hit_count;
} Listing;

static void print_hit(const Listing *listing, const GyreHit *hit) {
    const Terminal *terminal = &listing->call->terminal;
    const GyreMatch *match = hit->match;
    const char *plain = terminal_style(terminal, STYLE_PLAIN);
    if (hit->rank == 1) {
        printf("%s%s", listing->hit_count > 0 ? "\n" : "", terminal_style(terminal, STYLE_BOLD));
        write_for_terminal(stdout, listing->call->operands[hit->query]);
        printf("%s\n", plain);
    }
    if (match->verified) {
        printf("%4zu  %smatch%s %5zu inliers  ", hit->rank, terminal_style(terminal, STYLE_GOOD), plain,
               match->inlier_count);
    } else {
        printf("%s%4zu  %-19s  ", terminal_style(terminal, STYLE_FAINT), hit->rank, "unverified");
    }
    terminal_print_path(terminal, hit->path);
    printf("%s%s\n", match->mirrored ? "  (mirrored)" : "", plain);
}

static bool take_hit(void *user, const GyreHit *hit) {
    Listing *listing = user;
    Invocation *call = listing->call;
    if (has_flag(call, FLAG_VERIFIED) && !hit->match->verified) {
        return true;
    }
    terminal_clear_bar(&call->terminal);
    if (call->records.format == FORMAT_TEXT) {
        print_hit(listing, hit);
    } else {
        record_begin(&call->records);
        record_hit(&call->records, call->operands[hit->query], hit);
        record_end(&call->records);
    }
    listing->hit_count++;
    return may_go_on();
}

static GyreStatus run(Invocation *call, GyreError *error) {
    size_t top;
    Listing listing = {call, 0};
    GyreStatus status = flag_top(call, &top, error);
    if (status == GYRE_OK) {
        status = open_index(call, GYRE_OPEN_READ, error);
    }
    if (status == GYRE_OK) {
        records_header(&call->records, HIT_COLUMNS);
        status = gyre_query(call->index, call->operands, call->operand_count, top, take_hit, &listing, error);
    }
    if (status == GYRE_OK && listing.hit_count == 0) {
        note(call, "%s",
             has_flag(call, FLAG_VERIFIED) ? "no verified match"
                                           : "the index is empty; add images with `gyre index`");
    }
    return status;
}

const Command command_query = {
    .name = "query",
    .operands = "IMAGE...",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .flags = WITH(FLAG_DB) | WITH(FLAG_TOP) | WITH(FLAG_VERIFIED),
    .summary = "find the indexed images that show the same thing",
    .details = "Ranks the indexed images for each IMAGE. A match is one whose features agree with the\n"
               "query's on one geometry; the inliers are those features. Unverified hits follow: they\n"
               "only look alike in texture and colour.\n",
    .examples = "  gyre query tower.jpg\n"
                "  gyre query --db trip.db --top 3 --format json *.jpg\n",
    .run = run,
};
