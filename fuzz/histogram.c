/* Whatever a histogram file holds, it is refused or gives histograms that the solver takes. */
#include "base/memory.h"
#include "base/text.h"
#include "cli/tables/placing.h"
#include "fuzz/target.h"

static const TableHints HINTS[] = {
    {.period = 360},
    {.decimal = '.'},
    {.decimal = ',', .period = 7},
    {.has_labels = true, .period = 360},
    {.has_labels = true, .decimal = ',', .header = "yes"},
    {.has_labels = true, .decimal = '.', .header = "no", .names = "yes"},
    {.has_labels = true, .names = "no"},
    {.are_samples = true, .period = 365},
    {.are_samples = true, .column = "2", .group = "1", .dates = "mdy"},
    {.column = "1", .period = 180},
    {.weights = "count", .group = "1"},
};

static void check_table(const Table *table, double period) {
    char description[512];
    GyreTransport result;
    table_describe(table, period, description, sizeof description);
    REQUIRE(table->names == NULL || table->name_count == table->count);
    REQUIRE(gyre_transport_solve(&table->histograms[0], &table->histograms[table->count - 1],
                                 &(GyreCost){.period = period, .power = 2}, &result, NULL) == GYRE_OK);
    for (size_t i = 0; table->widths != NULL && i < table->position_count; i++) {
        REQUIRE(table->widths[i] >= 0 && table->widths[i] <= period);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Text text;
    if (text_decode(data, size, &text, NULL) != GYRE_OK) {
        return 0;
    }
    /* The length picks the flags, so that any table can be a seed as it is. */
    TableHints hints = HINTS[size % COUNT_OF(HINTS)];
    hints.name = "fuzz";
    double period = hints.period > 0 ? hints.period : 1;
    Table table;
    GyreError error;
    if (table_parse(text.bytes, &hints, &table, &error) == GYRE_OK &&
        table_place(&table, period, hints.period > 0, &error) == GYRE_OK) {
        check_table(&table, period);
    }
    table_free(&table);
    free(text.bytes);
    return 0;
}
