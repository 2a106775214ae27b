#include "cli/output/fields.h"
#include "cli/output/page.h"
#include "cli/output/whole_record.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    Invocation *call;
    Page page;
    size_t groups, surplus;
    uint64_t freed;
    int write_failure; /* an errno, from --print0 */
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

static void print_group(const Listing *listing, const GyreGroup *group) {
    const Terminal *terminal = &listing->call->terminal;
    const char *plain = terminal_style(terminal, STYLE_PLAIN);
    fputs(listing->groups > 0 ? "\n" : "", stdout);
    for (size_t i = 0; i < group->count; i++) {
        const GyreMember *member = group->members[i];
        char words[256];
        printf("%s%-7s%s %5d x %-5d %8s  ",
               terminal_style(terminal, member->surplus ? STYLE_PLAIN : STYLE_GOOD),
               member->surplus ? "surplus" : "keep", plain, member->file->width, member->file->height,
               phrase_bytes(member->file->bytes).text);
        terminal_print_path(terminal, member->file->path);
        if (i > 0) {
            bool says_more = strcmp(describe_relations(member, words), member->reason) != 0;
            printf("  %s(%s)%s%s%s", terminal_style(terminal, STYLE_FAINT), words, says_more ? "  " : "",
                   says_more ? member->reason : "", plain);
        }
        putchar('\n');
    }
}

static void show_group(Listing *listing, const GyreGroup *group) {
    char heading[128];
    uint64_t freed = surplus_bytes(group);
    snprintf(heading, sizeof heading,
             freed > 0 ? "%zu copies, %s to free" : "%zu files, none of them surplus", group->count,
             phrase_bytes(freed).text);
    page_section(&listing->page, heading, PLACE_EARLY);
    for (size_t i = 0; i < group->count; i++) {
        const GyreFile *file = group->members[i]->file;
        char words[256];
        char detail[320];
        snprintf(detail, sizeof detail, "%d x %d, %s; %s", file->width, file->height,
                 phrase_bytes(file->bytes).text, group->members[i]->reason);
        page_figure(&listing->page, file->path, group->members[i]->surplus ? STYLE_PLAIN : STYLE_GOOD,
                    describe_relations(group->members[i], words), detail);
    }
}

static void write_group(Listing *listing, const GyreGroup *group) {
    Records *records = &listing->call->records;
    if (has_flag(listing->call, FLAG_PRINT0)) {
        for (size_t i = 0; listing->write_failure == 0 && i < group->count; i++) {
            while (group->members[i]->surplus &&
                   (listing->write_failure =
                        whole_record_write(STDOUT_FILENO, group->members[i]->file->path)) == EINTR &&
                   may_go_on()) {
                /* That signal was not a request to stop. */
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

static bool take_group(void *user, const GyreGroup *group) {
    Listing *listing = user;
    terminal_clear_bar(&listing->call->terminal);
    write_group(listing, group);
    show_group(listing, group);
    listing->groups++;
    listing->freed += surplus_bytes(group);
    for (size_t i = 0; i < group->count; i++) {
        listing->surplus += group->members[i]->surplus;
    }
    return may_go_on() && listing->write_failure == 0 && page_is_sound(&listing->page);
}

static GyreStatus check_flags(const Invocation *call, GyreError *error) {
    if (has_flag(call, FLAG_PRINT0) && has_flag(call, FLAG_FORMAT)) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "--print0 is a format of its own; leave out --format");
    }
    if (has_flag(call, FLAG_AGAINST) && has_flag(call, FLAG_SIMILAR)) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "--against looks only for copies; use `gyre query` for similar shots");
    }
    return GYRE_OK;
}

static GyreStatus run(Invocation *call, GyreError *error) {
    Listing listing = {.call = call};
    GyreStatus status = check_flags(call, error);
    if (status == GYRE_OK) {
        status = page_open(call, "Duplicates", &listing.page, error);
    }
    if (status == GYRE_OK) {
        status = open_collection(call, error);
    }
    if (status == GYRE_OK) {
        records_header(&call->records, "group," MEMBER_COLUMNS);
        unsigned flags = has_flag(call, FLAG_SIMILAR) ? GYRE_DUPLICATES_SIMILAR : 0;
        status = has_flag(call, FLAG_AGAINST)
                     ? gyre_duplicates_against(call->index, &call->values[FLAG_AGAINST], 1, take_group,
                                               &listing, error)
                     : gyre_duplicates(call->index, flags, take_group, &listing, error);
    }

    /* A reader that has had enough, as `head` does, is no failure. */
    if (listing.write_failure == EPIPE) {
        page_close(&listing.page, "", status, NULL);
        return GYRE_OK;
    }
    if (listing.write_failure != 0 && listing.write_failure != EINTR) {
        status = FAIL(error, GYRE_ERROR_IO, "cannot write the results: %s; send them to a disk with room",
                      strerror(listing.write_failure));
    }

    char summary[128] = "no copies found";
    if (listing.groups > 0 && listing.surplus == 0) {
        snprintf(summary, sizeof summary, "%zu group%s; no file is surplus", listing.groups,
                 plural(listing.groups));
    } else if (listing.groups > 0) {
        snprintf(summary, sizeof summary, "%zu group%s; deleting the %zu surplus file%s would free %s",
                 listing.groups, plural(listing.groups), listing.surplus, plural(listing.surplus),
                 phrase_bytes(listing.freed).text);
    }
    status = page_close(&listing.page, summary, status, error);
    if (status == GYRE_OK) {
        summarise(call, summary, listing.groups > 0);
    }
    return status;
}

const Command command_duplicates = {
    .name = "duplicates",
    .operands = "[PATH...]",
    .most_operands = SIZE_MAX,
    .flags = WITH(FLAG_DB) | WITH(FLAG_AGAINST) | WITH(FLAG_SIMILAR) | WITH(FLAG_PRINT0) | WITH(FLAG_HTML),
    .summary = "find copies, also cropped, turned, mirrored or captioned ones",
    .details = "Indexes any PATHs, then prints the groups of copies in the whole index. The first of a\n"
               "group is the one to keep. Another is surplus only if it is proven, from the files\n"
               "themselves, that it holds nothing more; each comes with the reason. Gyre never\n"
               "deletes or changes a photo.\n",
    .examples = "  gyre duplicates ~/Pictures --html copies.html\n"
                "  gyre duplicates --against /media/card\n"
                "  gyre duplicates --print0 | xargs -0 -r mv --backup=numbered -t ~/surplus\n",
    .run = run,
};
