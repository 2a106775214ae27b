#include "index/sharding.h"

#include "base/random.h"
#include "index/schema.h"

bool sharding_takes_file(const Sharding *sharding, int64_t size) {
    return sharding->count == 0 ||
           (int)random_below(&(Random){(uint64_t)size}, (uint32_t)sharding->count) + 1 == sharding->number;
}

GyreStatus sharding_load(Database *database, Sharding *sharding, GyreError *error) {
    *sharding = (Sharding){0};
    bool has_table = false;
    GyreStatus status = schema_has_facts(database, &has_table, error);
    if (!has_table) {
        return status;
    }
    Rows rows = database_select(database, "SELECT identity, count, number FROM sharding", NULL);
    if (rows_next(&rows)) {
        int64_t count = rows_integer(&rows, 1);
        int64_t number = rows_integer(&rows, 2);
        if (count >= 1 && count <= MOST_SHARDS && number >= 0 && number <= count) {
            *sharding = (Sharding){rows_integer(&rows, 0), (int)count, (int)number};
        } else {
            status = FAIL_DAMAGED(database, "its list of shards", error);
        }
    }
    return rows_end(&rows, status, error);
}

GyreStatus sharding_save(Database *database, const Sharding *sharding, GyreError *error) {
    return sharding->count == 0
               ? GYRE_OK
               : database_run(
                     database, "REPLACE INTO sharding (rowid, identity, count, number) VALUES (1, ?, ?, ?)",
                     VALUES(INTEGER(sharding->identity), INTEGER(sharding->count), INTEGER(sharding->number)),
                     error);
}
