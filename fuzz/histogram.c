/* Whatever a histogram file holds, it is refused or gives histograms that the solver takes. */
#include "base/text.h"
#include "cli/tables/table.h"
#include "fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Text text;
    if (text_decode(data, size, &text, NULL) != GYRE_OK) {
        return 0;
    }
    for (int variant = 0; variant < 6; variant++) {
        TableHints hints = {"fuzz", "\0.,"[variant % 3], variant >= 3, 360};
        Table table;
        GyreError error;
        if (table_parse(text.bytes, &hints, &table, &error) == GYRE_OK) {
            GyreTransport result;
            REQUIRE(table.names == NULL || table.name_count == table.count);
            REQUIRE(gyre_transport_solve(&table.histograms[0], &table.histograms[table.count - 1],
                                         &(GyreCost){.period = 360, .power = 2}, &result, NULL) == GYRE_OK);
        }
        table_free(&table);
    }
    free(text.bytes);
    return 0;
}
