#include "base/path.h"
#include "cli/output/fields.h"
#include "cli/output/page.h"
#include "cli/output/tally.h"

#include <errno.h>
#include <string.h>

typedef struct {
    Invocation *call;
    Page page;
    size_t groups;
    Tally tally;      /* of the surplus files, or of the new ones */
    Words folders;    /* the operands, resolved */
    size_t elsewhere; /* surplus files outside those */
} Listing;

static uint64_t surplus_bytes(const GyreGroup *group) {
    uint64_t bytes = 0;
    for (size_t i = 0; i < group->count; i++) {
        bytes += group->members[i]->surplus ? group->members[i]->file->bytes : 0;
    }
    return bytes;
}

/* Every relation in words, or "keep". */
static const char *describe_relations(const GyreMember *member, char words[256]) {
    char *end = words;
    for (unsigned left = member->relations; left != 0; left &= left - 1) {
        end = stpcpy(stpcpy(end, end > words ? ", " : ""), relation_name(left));
    }
    return member->relations != 0 ? words : "keep";
}

static void print_file(const Terminal *terminal, const char *label, Style style, const GyreFile *file) {
    printf("%s%-7s%s ", terminal_style(terminal, style), label, terminal_style(terminal, STYLE_PLAIN));
    if (file->width > 0) {
        printf("%5d x %-5d", file->width, file->height);
    } else {
        printf("%13s", "");
    }
    printf(" %8s  ", phrase_bytes(file->bytes).text);
    terminal_print_path(terminal, file->path);
}

static void print_group(const Listing *listing, const GyreGroup *group) {
    const Terminal *terminal = &listing->call->terminal;
    const char *plain = terminal_style(terminal, STYLE_PLAIN);
    fputs(listing->groups > 0 ? "\n" : "", stdout);
    for (size_t i = 0; i < group->count; i++) {
        const GyreMember *member = group->members[i];
        char words[256];
        print_file(terminal, member->surplus ? "surplus" : "keep", member->surplus ? STYLE_PLAIN : STYLE_GOOD,
                   member->file);
        if (i > 0) {
            bool says_more = strcmp(describe_relations(member, words), member->reason) != 0;
            printf("  %s(%s)%s%s%s", terminal_style(terminal, STYLE_FAINT), words, says_more ? "  " : "",
                   says_more ? member->reason : "", plain);
        }
        putchar('\n');
    }
}

static void show_member(Listing *listing, const GyreMember *member, const char *label) {
    const GyreFile *file = member->file;
    char size[32] = "";
    char detail[320];
    if (file->width > 0) {
        snprintf(size, sizeof size, "%d x %d, ", file->width, file->height);
    }
    snprintf(detail, sizeof detail, "%s%s; %s", size, phrase_bytes(file->bytes).text, member->reason);
    (file->width > 0 ? page_figure : page_blank_figure)(
        &listing->page, file->path, member->surplus ? STYLE_PLAIN : STYLE_GOOD, label, detail);
}

static void show_group(Listing *listing, const GyreGroup *group) {
    char heading[128];
    uint64_t freed = surplus_bytes(group);
    snprintf(heading, sizeof heading,
             freed > 0 ? "%zu copies, %s to free" : "%zu files, none of them surplus", group->count,
             phrase_bytes(freed).text);
    page_section(&listing->page, heading, PLACE_EARLY);
    for (size_t i = 0; i < group->count; i++) {
        char words[256];
        show_member(listing, group->members[i], describe_relations(group->members[i], words));
    }
}

static void write_group(Listing *listing, const GyreGroup *group) {
    Records *records = &listing->call->records;
    if (has_flag(listing->call, FLAG_PRINT0)) {
        for (size_t i = 0; listing->call->write_failure == 0 && i < group->count; i++) {
            if (group->members[i]->surplus) {
                print_path0(listing->call, group->members[i]->file->path);
            }
        }
    } else if (records->format == FORMAT_TEXT) {
        print_group(listing, group);
    } else if (records->format == FORMAT_JSON) {
        record_begin(records);
        record_group(records, group);
        record_end(records);
    } else {
        for (size_t i = 0; i < group->count; i++) {
            record_begin(records);
            record_integer(records, "group", (int64_t)listing->groups + 1);
            record_member(records, group->members[i]);
            record_end(records);
        }
    }
}

static bool lies_elsewhere(const Listing *listing, const char *path) {
    for (size_t i = 0; i < listing->folders.count; i++) {
        if (path_is_within(path, listing->folders.items[i])) {
            return false;
        }
    }
    return listing->folders.count > 0;
}

static bool listing_goes_on(const Listing *listing) {
    return may_go_on() && listing->call->write_failure == 0 && page_is_sound(&listing->page);
}

static bool take_group(void *user, const GyreGroup *group) {
    Listing *listing = user;
    terminal_clear_bar(&listing->call->terminal);
    write_group(listing, group);
    show_group(listing, group);
    listing->groups++;
    for (size_t i = 0; i < group->count; i++) {
        const GyreMember *member = group->members[i];
        if (member->surplus) {
            tally_add(&listing->tally, member->reason, member->file->bytes);
            listing->elsewhere += lies_elsewhere(listing, member->file->path);
        }
    }
    return listing_goes_on(listing);
}

static bool take_new_file(void *user, const GyreGroup *group) {
    Listing *listing = user;
    Invocation *call = listing->call;
    const GyreMember *member = group->members[0];
    terminal_clear_bar(&call->terminal);
    if (has_flag(call, FLAG_PRINT0)) {
        print_path0(call, member->file->path);
    } else if (call->records.format == FORMAT_TEXT) {
        print_file(&call->terminal, "new", STYLE_GOOD, member->file);
        printf("  %s%s%s\n", terminal_style(&call->terminal, STYLE_FAINT), member->reason,
               terminal_style(&call->terminal, STYLE_PLAIN));
    } else {
        record_begin(&call->records);
        record_file(&call->records, member->file);
        record_text(&call->records, "reason", member->reason);
        record_end(&call->records);
    }
    if (listing->groups++ == 0) {
        page_section(&listing->page, "Not in the index", PLACE_EARLY);
    }
    show_member(listing, member, "new");
    tally_add(&listing->tally, "", member->file->bytes);
    return listing_goes_on(listing);
}

static GyreStatus read_options(const Invocation *call, GyreDuplicatesOptions *options, GyreError *error) {
    gyre_options_init(options, sizeof *options);
    options->flags = (has_flag(call, FLAG_SIMILAR) ? GYRE_DUPLICATES_SIMILAR : 0) |
                     (has_flag(call, FLAG_NEW) ? GYRE_DUPLICATES_NEW : 0);
    options->against = flag_texts(call, FLAG_AGAINST);
    if (has_flag(call, FLAG_PRINT0) && has_flag(call, FLAG_FORMAT)) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "--print0 is a format of its own; leave out --format");
    }
    if (has_flag(call, FLAG_AGAINST) && has_flag(call, FLAG_SIMILAR)) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "--against looks only for copies; use `gyre query` for similar shots");
    }
    if (has_flag(call, FLAG_NEW) && !has_flag(call, FLAG_AGAINST)) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "--new needs files to look up; add --against PATH");
    }
    return flag_scope(call, &options->scope, error);
}

/* Without --under, the operands look like a limit and are none. */
static GyreStatus resolve_operands(Listing *listing, GyreError *error) {
    const Invocation *call = listing->call;
    bool is_whole_index = !has_flag(call, FLAG_UNDER) && !has_flag(call, FLAG_AGAINST);
    return words_append_resolved(
        &listing->folders, (GyreTexts){call->operands, is_whole_index ? call->operand_count : 0}, error);
}

static void phrase_summary(const Listing *listing, char *summary, size_t room) {
    size_t files = listing->tally.files;
    Phrase bytes = phrase_bytes(listing->tally.bytes);
    if (has_flag(listing->call, FLAG_NEW)) {
        snprintf(summary, room,
                 files > 0 ? "the index lacks %zu file%s, %s"
                           : "the index has a copy of every picture and video",
                 files, plural(files), bytes.text);
    } else if (files > 0) {
        snprintf(summary, room, "%zu group%s; deleting the %zu surplus file%s would free %s", listing->groups,
                 plural(listing->groups), files, plural(files), bytes.text);
    } else {
        snprintf(summary, room, listing->groups > 0 ? "%zu group%s; no file is surplus" : "no copies found",
                 listing->groups, plural(listing->groups));
    }
}

/* It is no warning, because --strict must not make a failure of it. Nor does --quiet hide it. */
static void point_out_elsewhere(Listing *listing) {
    char message[200];
    snprintf(
        message, sizeof message,
        "%zu of the surplus files %s outside the paths that you named, because this lists the whole index; "
        "to keep to a folder, add --under FOLDER",
        listing->elsewhere, listing->elsewhere == 1 ? "is" : "are");
    fflush(stdout);
    terminal_say(&listing->call->terminal, "", message);
}

static GyreStatus finish(Listing *listing, GyreStatus status, GyreError *error) {
    Invocation *call = listing->call;
    if (call->write_failure == EPIPE) {
        page_close(&listing->page, "", status, NULL);
        return GYRE_OK;
    }
    char summary[128];
    phrase_summary(listing, summary, sizeof summary);
    status = page_close(&listing->page, summary, finish_paths(call, status, error), error);
    if (status == GYRE_OK) {
        summarise(call, summary, listing->groups > 0);
    }
    if (status == GYRE_OK && !has_flag(call, FLAG_NEW)) {
        tally_print(call, &listing->tally);
    }
    if (listing->elsewhere > 0) {
        point_out_elsewhere(listing);
    }
    return status;
}

static GyreStatus run(Invocation *call, GyreError *error) {
    Listing listing = {.call = call};
    GyreDuplicatesOptions options;
    GyreStatus status = read_options(call, &options, error);
    status = status == GYRE_OK ? resolve_operands(&listing, error) : status;
    status = status == GYRE_OK ? page_open(call, "Duplicates", &listing.page, error) : status;
    status = status == GYRE_OK ? open_collection(call, error) : status;
    if (status == GYRE_OK) {
        bool wants_new = has_flag(call, FLAG_NEW);
        records_header(&call->records, wants_new ? FILE_COLUMNS ",reason" : "group," MEMBER_COLUMNS);
        status = gyre_duplicates_with(call->index, &options, wants_new ? take_new_file : take_group, &listing,
                                      error);
    }
    status = finish(&listing, status, error);
    words_free_all(&listing.folders);
    return status;
}

const Command command_duplicates = {
    .name = "duplicates",
    .operands = "[PATH...]",
    .most_operands = SIZE_MAX,
    .flags = WITH(FLAG_DB) | WITH(FLAG_UNDER) | WITH(FLAG_KEEP) | WITH(FLAG_ONLY) | WITH(FLAG_MIN_SIZE) |
             WITH(FLAG_FILES_FROM) | WITH(FLAG_AGAINST) | WITH(FLAG_NEW) | WITH(FLAG_SIMILAR) |
             WITH(FLAG_PRINT0) | WITH(FLAG_HTML),
    .summary = "find copies, also cropped, turned, mirrored or captioned ones",
    .details = "Indexes any PATHs, then prints the groups of copies in the whole index. The first of a\n"
               "group is the one to keep. Another is surplus only if it is proven, from the files\n"
               "themselves, that it holds nothing more, or if you marked it in the web page. Each\n"
               "comes with the reason. This changes no file; `gyre tidy` moves the surplus ones.\n",
    .examples = "  gyre duplicates ~/Pictures --html copies.html\n"
                "  gyre duplicates --keep ~/Pictures/archive --only same-bytes\n"
                "  gyre duplicates --against /media/card --new\n",
    .run = run,
};
