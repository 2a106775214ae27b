#include "base/memory.h"
#include "cli/output/escape.h"
#include "cli/output/fields.h"
#include "cli/output/page.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static const double MOST_SCORE = 1e6;

typedef struct {
    Invocation *call;
    Page page;
    double least_score;
    size_t hit_count, match_count;
    int query_width, query_height; /* 0 until the page needs them */
} Listing;

static const char *query_name(const Listing *listing, const GyreHit *hit) {
    return strcmp(hit->query_path, listing->call->piped_path) == 0 ? "-" : hit->query_path;
}

static void print_hit(const Listing *listing, const GyreHit *hit) {
    const Terminal *terminal = &listing->call->terminal;
    const GyreMatch *match = hit->match;
    const char *plain = terminal_style(terminal, STYLE_PLAIN);
    if (hit->rank == 1) {
        printf("%s%s", listing->hit_count > 0 ? "\n" : "", terminal_style(terminal, STYLE_BOLD));
        write_for_terminal(stdout, query_name(listing, hit));
        printf("%s\n", plain);
    }
    /* Verified hits come first. */
    if (hit->rank == 1 && !match->verified) {
        printf("      Nothing matches. These are the nearest in texture and colour:\n");
    }
    if (match->verified) {
        printf("%4zu  %smatch%s %5zu inliers  ", hit->rank, terminal_style(terminal, STYLE_GOOD), plain,
               match->inlier_count);
    } else {
        printf("%s%4zu  %-19s  ", terminal_style(terminal, STYLE_FAINT), hit->rank, "unverified");
    }
    terminal_print_path(terminal, hit->file->path);
    if (hit->outline_count > 1) {
        printf("  (%zu times)", hit->outline_count);
    }
    printf("%s%s\n", match->mirrored ? "  (mirrored)" : "", plain);
}

static void show_place_in_query(Listing *listing, const GyreHit *hit) {
    Invocation *call = listing->call;
    const char *path = hit->query_path;
    GyreFeatures *features = NULL;
    if (listing->query_width == 0 && (gyre_index_features(call->index, path, &features, NULL) == GYRE_OK ||
                                      gyre_extract(call->engine, path, 0, &features, NULL) == GYRE_OK)) {
        listing->query_width = features->width;
        listing->query_height = features->height;
    }
    gyre_features_delete(features);
    page_outlined_figure(
        &listing->page, path, STYLE_FAINT, "\u2190 where it is in", "",
        (PageOutlines){listing->query_width, listing->query_height, hit->outlines, hit->outline_count});
}

static void show_hit(Listing *listing, const GyreHit *hit) {
    const GyreMatch *match = hit->match;
    if (hit->rank == 1) {
        listing->query_width = 0;
        page_section(&listing->page, query_name(listing, hit), PLACE_EARLY);
        page_figure(&listing->page, hit->query_path, STYLE_PLAIN, "query", "");
    }
    char detail[64];
    snprintf(detail, sizeof detail, "%zu inliers, %.0f%% overlap%s", match->inlier_count,
             100 * match->overlap, match->mirrored ? ", mirrored" : "");
    PageOutlines outlines = {hit->file->width, hit->file->height, hit->outlines,
                             hit->outlines_in_query ? 0 : hit->outline_count};
    page_outlined_figure(&listing->page, hit->file->path, match->verified ? STYLE_GOOD : STYLE_FAINT,
                         match->verified ? "match" : "unverified", match->verified ? detail : "", outlines);
    if (hit->outlines_in_query && hit->outline_count > 0 && has_flag(listing->call, FLAG_HTML)) {
        show_place_in_query(listing, hit);
    }
}

static bool take_hit(void *user, const GyreHit *hit) {
    Listing *listing = user;
    Invocation *call = listing->call;
    if ((has_flag(call, FLAG_VERIFIED) && !hit->match->verified) || hit->score < listing->least_score) {
        return true;
    }
    terminal_clear_bar(&call->terminal);
    if (call->records.format == FORMAT_TEXT) {
        print_hit(listing, hit);
    } else {
        record_begin(&call->records);
        record_hit(&call->records, query_name(listing, hit), hit);
        record_end(&call->records);
    }
    show_hit(listing, hit);
    listing->hit_count++;
    listing->match_count += hit->match->verified;
    return may_go_on() && page_is_sound(&listing->page);
}

static GyreStatus search(Listing *listing, GyreBox box, size_t top, GyreError *error) {
    Invocation *call = listing->call;
    GyreBox *boxes = array_new(call->operand_count, sizeof *boxes);
    if (boxes == NULL) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < call->operand_count; i++) {
        boxes[i] = box;
    }
    GyreQueryOptions options;
    gyre_options_init(&options, sizeof options);
    options.top = top;
    options.boxes = boxes;
    options.under = flag_texts(call, FLAG_UNDER);
    records_header(&call->records, HIT_COLUMNS);
    GyreStatus status =
        gyre_query_with(call->index, call->operands, call->operand_count, &options, take_hit, listing, error);
    free(boxes);
    return status;
}

/* The engine reads files, so the image becomes one in memory. It lasts until the process ends. */
static GyreStatus take_piped_image(Invocation *call, GyreError *error) {
    enum { MOST_BYTES = 1 << 30 };
    int descriptor = memfd_create("piped", MFD_CLOEXEC);
    char buffer[1 << 16];
    ssize_t size = descriptor >= 0 ? 1 : -1;
    for (size_t total = 0; size > 0 && total <= MOST_BYTES; total += (size_t)size) {
        size = read(STDIN_FILENO, buffer, sizeof buffer);
        size = size > 0 ? write(descriptor, buffer, (size_t)size) : size;
    }
    snprintf(call->piped_path, sizeof call->piped_path, "/proc/%ld/fd/%d", (long)getpid(), descriptor);
    return size >= 0 ? GYRE_OK
                     : FAIL(error, GYRE_ERROR_IO, "cannot read standard input: %s; name an image file",
                            strerror(errno));
}

static GyreStatus replace_dashes(Invocation *call, GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < call->operand_count; i++) {
        if (strcmp(call->operands[i], "-") == 0) {
            status = call->piped_path[0] == '\0' ? take_piped_image(call, error) : GYRE_OK;
            call->operands[i] = call->piped_path;
        }
    }
    return status;
}

static GyreStatus advise_upgrade(Invocation *call, GyreError *error) {
    const GyreInfo *info;
    GyreStatus status = gyre_index_info(call->index, &info, error);
    if (status == GYRE_OK && info->format_version == 1) {
        note(call, "%s",
             "this index is from an earlier release; run `gyre index` on its folders once, and queries will "
             "find harder matches");
    }
    return status;
}

static GyreStatus run(Invocation *call, GyreError *error) {
    size_t top;
    Listing listing = {.call = call};
    GyreBox box = {0};
    GyreStatus status = flag_top(call, &top, error);
    if (status == GYRE_OK) {
        status = flag_box(call, &box, error);
    }
    if (status == GYRE_OK) {
        status = flag_real(call, FLAG_MIN_SCORE, 0, MOST_SCORE, &listing.least_score, error);
    }
    if (status == GYRE_OK) {
        status = replace_dashes(call, error);
    }
    if (status == GYRE_OK) {
        status = page_open(call, "Search results", &listing.page, error);
    }
    if (status == GYRE_OK) {
        status = open_index(call, GYRE_OPEN_READ, error);
    }
    if (status == GYRE_OK) {
        status = advise_upgrade(call, error);
    }
    if (status == GYRE_OK) {
        status = search(&listing, box, top, error);
    }
    char summary[96];
    snprintf(summary, sizeof summary, "%zu of %zu hits verified", listing.match_count, listing.hit_count);
    status = page_close(&listing.page, summary, status, error);
    if (status == GYRE_OK && listing.hit_count == 0) {
        note(call, "%s",
             has_flag(call, FLAG_VERIFIED)    ? "no verified match"
             : has_flag(call, FLAG_MIN_SCORE) ? "no hit scores that much"
             : has_flag(call, FLAG_UNDER) ? "the index has no image there; add the folder with `gyre index`"
                                          : "the index is empty; add images with `gyre index`");
    }
    return status;
}

const Command command_query = {
    .name = "query",
    .operands = "IMAGE|FOLDER|-...",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .flags = WITH(FLAG_DB) | WITH(FLAG_ALSO) | WITH(FLAG_TOP) | WITH(FLAG_VERIFIED) | WITH(FLAG_MIN_SCORE) |
             WITH(FLAG_BOX) | WITH(FLAG_UNDER) | WITH(FLAG_FILES_FROM) | WITH(FLAG_HTML),
    .summary = "find the indexed images that show the same thing",
    .details = "Ranks the indexed images for each IMAGE. A match is one whose features agree with the\n"
               "query's on one geometry, far beyond chance; the inliers are those features. Unverified\n"
               "hits follow: they match weakly, match one of the matches, or only look alike. A FOLDER\n"
               "stands for the images in it, and - for one on standard input.\n",
    .examples = "  gyre query tower.jpg\n"
                "  gyre query --box 820,140,400,600 street.jpg\n"
                "  gyre query --db trip.db --top 3 --format json *.jpg\n",
    .run = run,
};
