#include "cli/output/tally.h"

typedef struct {
    Invocation *call;
    Tally tally;
} Listing;

static void print_relocation(const Terminal *terminal, const GyreRelocation *relocation) {
    printf("%8s  ", phrase_bytes(relocation->bytes).text);
    terminal_print_path(terminal, relocation->from);
    fputs(" -> ", stdout);
    terminal_print_path(terminal, relocation->to);
    printf("  %s(%s", terminal_style(terminal, STYLE_FAINT), relocation->reason);
    if (relocation->keeper != NULL) {
        fputs("; keeping ", stdout);
        terminal_print_path(terminal, relocation->keeper);
    }
    printf(")%s\n", terminal_style(terminal, STYLE_PLAIN));
}

static bool take_relocation(void *user, const GyreRelocation *relocation) {
    Listing *listing = user;
    Records *records = &listing->call->records;
    terminal_clear_bar(&listing->call->terminal);
    if (records->format == FORMAT_TEXT) {
        print_relocation(&listing->call->terminal, relocation);
    } else {
        record_begin(records);
        record_path(records, "from", relocation->from);
        record_path(records, "to", relocation->to);
        record_path(records, "keeper", relocation->keeper != NULL ? relocation->keeper : "");
        record_integer(records, "bytes", (int64_t)relocation->bytes);
        record_text(records, "reason", relocation->reason);
        record_end(records);
    }
    tally_add(&listing->tally, relocation->reason, relocation->bytes);
    return may_go_on();
}

static GyreStatus check_flags(const Invocation *call, GyreError *error) {
    static const FlagId moving[] = {FLAG_TO, FLAG_ALL, FLAG_KEEP, FLAG_ONLY, FLAG_MIN_SIZE};
    bool has_more = call->operand_count > 0;
    for (size_t i = 0; i < sizeof moving / sizeof *moving; i++) {
        has_more |= has_flag(call, moving[i]);
    }
    if (has_flag(call, FLAG_UNDO)) {
        return has_more
                   ? FAIL(
                         error, GYRE_ERROR_ARGUMENT,
                         "--undo brings back all that is in its folder; write only `gyre tidy --undo FOLDER`")
                   : GYRE_OK;
    }
    if (!has_flag(call, FLAG_TO)) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "the surplus files need a folder to go to; add --to FOLDER");
    }
    return has_flag(call, FLAG_ALL) == (call->operand_count > 0)
               ? FAIL(error, GYRE_ERROR_ARGUMENT,
                      "say what to tidy; name files or folders, or else give --all")
               : GYRE_OK;
}

static GyreStatus tidy(Listing *listing, GyreError *error) {
    Invocation *call = listing->call;
    GyreTidyOptions options;
    gyre_options_init(&options, sizeof options);
    options.apply = has_flag(call, FLAG_APPLY);
    GyreStatus status = flag_scope(call, &options.scope, error);
    options.scope.under = (GyreTexts){call->operands, call->operand_count};
    status = status == GYRE_OK ? open_index_for_operands(call, error) : status;
    return status == GYRE_OK
               ? gyre_tidy(call->index, call->values[FLAG_TO], &options, take_relocation, listing, error)
               : status;
}

static GyreStatus undo(Listing *listing, GyreError *error) {
    Invocation *call = listing->call;
    catch_signals();
    return gyre_tidy_undo(call->engine, call->values[FLAG_UNDO],
                          index_is_named(call) ? index_name(call) : NULL, take_relocation, listing, error);
}

static void sum_up(Invocation *call, Tally *tally) {
    const char *format = has_flag(call, FLAG_UNDO) ? "restored %zu file%s, %s"
                         : has_flag(call, FLAG_APPLY)
                             ? "moved %zu file%s, %s; `gyre tidy --undo` on that folder brings them back"
                             : "would move %zu file%s, %s; add --apply to do it";
    char summary[160] = "nothing to move";
    if (tally->files == 0 && call->warning_count > 0) {
        snprintf(summary, sizeof summary, "nothing to move, but see the warning%s",
                 plural(call->warning_count));
    } else if (tally->files > 0) {
        snprintf(summary, sizeof summary, format, tally->files, plural(tally->files),
                 phrase_bytes(tally->bytes).text);
    }
    summarise(call, summary, tally->files > 0);
    if (!has_flag(call, FLAG_UNDO)) {
        tally_print(call, tally);
    }
}

static GyreStatus run(Invocation *call, GyreError *error) {
    Listing listing = {.call = call};
    GyreStatus status = check_flags(call, error);
    if (status == GYRE_OK) {
        records_header(&call->records, "from,to,keeper,bytes,reason");
        status = has_flag(call, FLAG_UNDO) ? undo(&listing, error) : tidy(&listing, error);
    }
    if (status == GYRE_OK) {
        sum_up(call, &listing.tally);
    }
    /* Unlike a list that `head` has cut short, this is work left undone. */
    bool moves = has_flag(call, FLAG_APPLY) || has_flag(call, FLAG_UNDO);
    return status == GYRE_ERROR_CANCELLED && moves && ferror(stdout)
               ? FAIL(error, GYRE_ERROR_IO,
                      "stopped, because the results cannot be written; run it again to go on")
               : status;
}

const Command command_tidy = {
    .name = "tidy",
    .operands = "[PATH...]",
    .most_operands = SIZE_MAX,
    .flags = WITH(FLAG_DB) | WITH(FLAG_TO) | WITH(FLAG_APPLY) | WITH(FLAG_ALL) | WITH(FLAG_UNDO) |
             WITH(FLAG_KEEP) | WITH(FLAG_ONLY) | WITH(FLAG_MIN_SIZE) | WITH(FLAG_FILES_FROM),
    .summary = "move surplus copies into a folder, or back",
    .details = "Indexes the PATHs, and shows which of their files are surplus. With --apply it moves those\n"
               "into the folder, with their sidecars and in their own subfolders. It deletes and\n"
               "overwrites nothing, and reads each keeper before and after the move. If it is stopped,\n"
               "the same command goes on. The folder is never indexed.\n",
    .examples = "  gyre tidy --to ~/surplus ~/Pictures\n"
                "  gyre tidy --to ~/surplus --keep ~/Pictures/archive --apply ~/Pictures\n"
                "  gyre tidy --undo ~/surplus\n",
    .run = run,
};
