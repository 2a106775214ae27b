#include "cli/output/tally.h"

#include "base/memory.h"

#include <string.h>

void tally_add(Tally *tally, const char *reason, uint64_t bytes) {
    tally->files++;
    tally->bytes += bytes;
    size_t place = 0;
    while (place < tally->row_count &&
           strncmp(tally->rows[place].reason, reason, sizeof tally->rows->reason - 1) != 0) {
        place++;
    }
    if (place < MOST_REASONS) {
        TallyRow *row = &tally->rows[place];
        tally->row_count += place == tally->row_count;
        snprintf(row->reason, sizeof row->reason, "%s", reason);
        row->files++;
        row->bytes += bytes;
    }
}

static int by_bytes(const void *first, const void *second) {
    const TallyRow *a = first;
    const TallyRow *b = second;
    return a->bytes != b->bytes ? ORDER(b->bytes, a->bytes) : strcmp(a->reason, b->reason);
}

void tally_print(Invocation *call, Tally *tally) {
    array_sort(tally->rows, tally->row_count, sizeof(TallyRow), by_bytes);
    for (const TallyRow *row = tally->rows; row < tally->rows + tally->row_count; row++) {
        char line[160];
        snprintf(line, sizeof line, "%6zu file%-1s %9s  %.63s", row->files, plural(row->files),
                 phrase_bytes(row->bytes).text, row->reason);
        summarise(call, line, false);
    }
}
