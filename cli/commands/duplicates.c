#include "cli/output/fields.h"
#include "cli/output/page.h"

#include <string.h>

typedef struct {
    Invocation *call;
    Page page;
    size_t groups, surplus;
    uint64_t freed;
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
            printf("  %s(%s)%s", terminal_style(terminal, STYLE_FAINT), describe_relations(member, words),
                   plain);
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
        char detail[64];
        snprintf(detail, sizeof detail, "%d x %d, %s", file->width, file->height,
                 phrase_bytes(file->bytes).text);
        page_figure(&listing->page, file->path, i == 0 ? STYLE_GOOD : STYLE_PLAIN,
                    describe_relations(group->members[i], words), detail);
    }
}

static void write_group(Listing *listing, const GyreGroup *group) {
    Records *records = &listing->call->records;
    if (has_flag(listing->call, FLAG_PRINT0)) {
        for (size_t i = 0; i < group->count; i++) {
            const char *path = group->members[i]->file->path;
            fwrite(path, 1, group->members[i]->surplus ? strlen(path) + 1 : 0, stdout);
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
    return may_go_on() && page_is_sound(&listing->page);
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

    char summary[128] = "no copies found";
    if (listing.groups > 0) {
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
               "group is the one to keep: the most complete, then the largest, then the least\n"
               "compressed. Gyre never deletes or changes a photo.\n",
    .examples = "  gyre duplicates ~/Pictures --html copies.html\n"
                "  gyre duplicates --against /media/card\n"
                "  gyre duplicates --print0 | xargs -0 -r mv --backup=numbered -t ~/surplus\n",
    .run = run,
};
