#include "base/memory.h"
#include "cli/exports/export.h"
#include "cli/output/fields.h"
#include "cli/output/page.h"
#include "cli/pair_sets.h"

#include <string.h>

static const Exporter *const EXPORTERS[] = {&exporter_pair_list, &exporter_colmap, &exporter_colmap_database,
                                            &exporter_openmvg, &exporter_hugin};

/* The page shows every set, but only this many of the best pairs, and none of a burst. */
enum { PAIRS_SHOWN = 500 };

enum { KINDS = GYRE_SET_BURST + 1, HEADING_SIZE = 96 };

typedef struct {
    Invocation *call;
    Page page;
    ImageList image_list;
    Export exports[COUNT_OF(EXPORTERS)];
    size_t export_count;
    unsigned flags;
    PairSets sets;
    size_t pair_count, shown_count;
    GyreStatus status; /* of what the callback does */
    GyreError error;
} Listing;

static void print_pair(const Terminal *terminal, const GyrePair *pair) {
    printf("set %-3zu %5zu inliers %4.0f%% overlap  ", pair->set, pair->match->inlier_count,
           100 * pair->match->overlap);
    terminal_print_path(terminal, pair->a->path);
    fputs("  ", stdout);
    terminal_print_path(terminal, pair->b->path);
    putchar('\n');
}

static void show_pair(Page *page, size_t rank, const GyrePair *pair) {
    char heading[128];
    snprintf(heading, sizeof heading, "Pair %zu: %zu inliers, %.0f%% overlap", rank,
             pair->match->inlier_count, 100 * pair->match->overlap);
    page_section(page, heading, PLACE_LATE);
    page_figure(page, pair->a->path, STYLE_PLAIN, "", "");
    page_figure(page, pair->b->path, STYLE_PLAIN, "", "");
}

static bool take_pair(void *user, const GyrePair *pair) {
    Listing *listing = user;
    Invocation *call = listing->call;
    terminal_clear_bar(&call->terminal);
    if (!has_flag(call, FLAG_SETS) && call->records.format == FORMAT_TEXT) {
        print_pair(&call->terminal, pair);
    } else if (!has_flag(call, FLAG_SETS)) {
        record_begin(&call->records);
        record_pair(&call->records, pair);
        record_end(&call->records);
    }
    listing->pair_count++;
    if (pair->kind != GYRE_SET_BURST && ++listing->shown_count <= PAIRS_SHOWN) {
        show_pair(&listing->page, listing->pair_count, pair);
    }

    listing->status = pair_sets_add(&listing->sets, pair) ? GYRE_OK : FAIL_MEMORY(&listing->error);
    for (size_t i = 0; listing->status == GYRE_OK && i < listing->export_count; i++) {
        listing->status = listing->exports[i].exporter->add(&listing->exports[i], pair, &listing->error);
    }
    return may_go_on() && page_is_sound(&listing->page) && listing->status == GYRE_OK;
}

static void write_heading(const PairSets *sets, size_t start, char heading[HEADING_SIZE]) {
    const SetMember *first = &sets->members[start];
    snprintf(heading, HEADING_SIZE, "Set %zu: %zu images, %s", first->set, pair_sets_end(sets, start) - start,
             KIND_NAMES[first->kind]);
}

static void write_set(Invocation *call, const PairSets *sets, size_t start) {
    Records *records = &call->records;
    if (records->format == FORMAT_JSON) {
        record_begin(records);
        record_set(records, sets, start);
        record_end(records);
        return;
    }
    if (records->format == FORMAT_TEXT) {
        char heading[HEADING_SIZE];
        write_heading(sets, start, heading);
        printf("%s%s\n", start > 0 ? "\n" : "", heading);
    }
    for (size_t i = start, end = pair_sets_end(sets, start); i < end; i++) {
        if (records->format == FORMAT_TEXT) {
            fputs("  ", stdout);
            terminal_print_path(&call->terminal, sets->members[i].path);
            putchar('\n');
        } else {
            record_begin(records);
            record_integer(records, "set", (int64_t)sets->members[i].set);
            record_path(records, "path", sets->members[i].path);
            record_text(records, "kind", KIND_NAMES[sets->members[i].kind]);
            record_end(records);
        }
    }
}

static void show_set(Page *page, const PairSets *sets, size_t start) {
    char heading[HEADING_SIZE];
    write_heading(sets, start, heading);
    page_section(page, heading, sets->members[start].kind == GYRE_SET_BURST ? PLACE_LATE : PLACE_EARLY);
    for (size_t i = start, end = pair_sets_end(sets, start); i < end; i++) {
        char detail[32];
        snprintf(detail, sizeof detail, "overlaps %zu other%s", sets->members[i].pairs,
                 plural(sets->members[i].pairs));
        page_figure(page, sets->members[i].path, STYLE_PLAIN, "", detail);
    }
}

/* The page has them kind by kind. */
static void report_sets(Listing *listing, size_t counts[KINDS]) {
    const PairSets *sets = &listing->sets;
    pair_sets_sort(&listing->sets);
    for (size_t start = 0; start < sets->count && may_go_on(); start = pair_sets_end(sets, start)) {
        counts[sets->members[start].kind]++;
        if (has_flag(listing->call, FLAG_SETS)) {
            write_set(listing->call, sets, start);
        }
    }
    for (int kind = 1; kind < KINDS; kind++) {
        for (size_t start = 0; start < sets->count && may_go_on(); start = pair_sets_end(sets, start)) {
            if ((int)sets->members[start].kind == kind) {
                show_set(&listing->page, sets, start);
            }
        }
    }
}

static GyreStatus begin_exports(Listing *listing, GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < COUNT_OF(EXPORTERS); i++) {
        const char *target = listing->call->values[EXPORTERS[i]->flag];
        if (target != NULL && listing->export_count == 0) {
            status = image_list_load(listing->call, &listing->image_list, error);
        }
        if (target != NULL && status == GYRE_OK) {
            Export *export = &listing->exports[listing->export_count++];
            *export =
                (Export){.exporter = EXPORTERS[i], .image_list = &listing->image_list, .target = target};
            listing->flags |= EXPORTERS[i]->needs_inliers ? GYRE_PAIRS_INLIERS : 0;
            status = EXPORTERS[i]->begin(export, error);
        }
    }
    return status;
}

static GyreStatus end_exports(Listing *listing, GyreStatus status, GyreError *error) {
    for (Export *export = listing->exports; export < listing->exports + listing->export_count; export ++) {
        status = export->exporter->end != NULL ? export->exporter->end(export, status, error) : status;
        status = out_file_close(&export->file, status, error);
    }
    image_list_free(&listing->image_list);
    return status;
}

static GyreStatus read_options(const Invocation *call, GyrePairsOptions *options, GyreError *error) {
    gyre_options_init(options, sizeof *options);
    const char *kind = call->values[FLAG_ASSUME];
    if (kind != NULL && strcmp(kind, KIND_NAMES[GYRE_SET_PANORAMA]) != 0 &&
        strcmp(kind, KIND_NAMES[GYRE_SET_FLAT]) != 0) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "--assume cannot be '%s'; use panorama or flat", kind);
    }
    if (kind != NULL) {
        options->assume = strcmp(kind, KIND_NAMES[GYRE_SET_FLAT]) == 0 ? GYRE_SET_FLAT : GYRE_SET_PANORAMA;
    }
    return flag_top(call, &options->top, error);
}

/* As "682 pairs of 207 images, in 18 sets: 17 panoramas, 1 scene". */
static void write_summary(const Listing *listing, const size_t counts[KINDS], char *summary, size_t size) {
    size_t total = 0;
    for (int kind = 1; kind < KINDS; kind++) {
        total += counts[kind];
    }
    size_t length =
        (size_t)snprintf(summary, size, "%zu pair%s of %zu images, in %zu set%s", listing->pair_count,
                         plural(listing->pair_count), listing->sets.count, total, plural(total));
    const char *separator = ": ";
    for (int kind = 1; kind < KINDS; kind++) {
        if (counts[kind] > 0) {
            length += (size_t)snprintf(summary + length, size - length, "%s%zu %s%s", separator, counts[kind],
                                       KIND_NAMES[kind], kind != GYRE_SET_FLAT ? plural(counts[kind]) : "");
            separator = ", ";
        }
    }
}

static GyreStatus run(Invocation *call, GyreError *error) {
    GyrePairsOptions options;
    Listing listing = {.call = call};
    GyreStatus status = read_options(call, &options, error);
    if (status == GYRE_OK) {
        status = page_open(call, "Overlapping images", &listing.page, error);
    }
    if (status == GYRE_OK) {
        status = open_collection(call, error);
    }
    if (status == GYRE_OK) {
        status = begin_exports(&listing, error);
    }
    if (status == GYRE_OK) {
        records_header(&call->records, has_flag(call, FLAG_SETS) ? "set,path,kind" : PAIR_COLUMNS);
        options.flags = listing.flags;
        status = gyre_pairs_with(call->index, &options, take_pair, &listing, error);
        status =
            listing.status == GYRE_OK ? status : FAIL(error, listing.status, "%s", listing.error.message);
    }

    char summary[256] = "no overlapping images found";
    if (status == GYRE_OK && listing.pair_count > 0) {
        size_t counts[KINDS] = {0};
        report_sets(&listing, counts);
        write_summary(&listing, counts, summary, sizeof summary);
    }
    status = end_exports(&listing, page_close(&listing.page, summary, status, error), error);
    pair_sets_free(&listing.sets);
    if (status == GYRE_OK) {
        summarise(call, summary, listing.pair_count > 0);
    }
    return status;
}

const Command command_pairs = {
    .name = "pairs",
    .operands = "[PATH...]",
    .most_operands = SIZE_MAX,
    .flags = WITH(FLAG_DB) | WITH(FLAG_TOP) | WITH(FLAG_SETS) | WITH(FLAG_HTML) | WITH(FLAG_PAIR_LIST) |
             WITH(FLAG_COLMAP) | WITH(FLAG_COLMAP_DB) | WITH(FLAG_ASSUME) | WITH(FLAG_OPENMVG) |
             WITH(FLAG_HUGIN) | WITH(FLAG_IMAGE_FOLDER),
    .summary = "find the images that overlap, for stitching or 3D",
    .details = "Indexes any PATHs, then prints the verified pairs in the whole index, best first. Pairs\n"
               "that chain together form a set, of one kind: a panorama (the camera turned), flat (a scan\n"
               "or a map), a scene (it moved, with depth), or a burst (nothing to stitch).\n",
    .examples = "  gyre pairs --sets holiday\n"
                "  gyre pairs holiday --hugin projects\n"
                "  gyre pairs castle --preset reconstruction --colmap-db colmap.db\n",
    .run = run,
};
