#include "index/details.h"

#include "base/error.h"
#include "index/schema.h"

#include <stdio.h>
#include <stdlib.h>

GyreStatus details_put_facts(Database *database, ImageId image, const Facts *facts, GyreError *error) {
    char *text = facts_to_text(facts);
    if (text == NULL) {
        return FAIL_MEMORY(error);
    }
    GyreStatus status =
        database_run(database, "REPLACE INTO facts VALUES (?, ?, ?)",
                     VALUES(INTEGER(image), INTEGER(checksum(text, strlen(text), 0)), TEXT(text)), error);
    free(text);
    return status == GYRE_OK ? database_run(database, "DELETE FROM uninspected WHERE image = ?",
                                            VALUES(INTEGER(image)), error)
                             : status;
}

GyreStatus details_add(Database *database, ImageId image, const Analysis *analysis, GyreError *error) {
    GyreStatus status =
        facts_are_known(&analysis->facts)
            ? details_put_facts(database, image, &analysis->facts, error)
            : database_run(database, "INSERT INTO uninspected VALUES (?)", VALUES(INTEGER(image)), error);
    if (status == GYRE_OK && analysis->settings[0] != '\0') {
        status = database_run(database, "INSERT INTO extractions VALUES (?, ?)",
                              VALUES(INTEGER(image), TEXT(analysis->settings)), error);
    }
    return status;
}

GyreStatus details_facts(Database *database, ImageId image, Facts *facts, GyreError *error) {
    *facts = (Facts){0};
    int version = 0;
    GyreStatus status = schema_version(database, &version, error);
    if (status != GYRE_OK || version < FORMAT_WITH_FACTS) {
        return status;
    }
    Rows rows =
        database_select(database, "SELECT checksum, data FROM facts WHERE image = ?", VALUES(INTEGER(image)));
    if (rows_next(&rows)) {
        const char *text = rows_text(&rows, 1);
        status = checksum(text, strlen(text), 0) == rows_integer(&rows, 0)
                     ? facts_from_text(text, facts, error)
                     : FAIL_DAMAGED(database, "an image's facts", error);
    }
    return rows_end(&rows, status, error);
}

GyreStatus details_salvage(Database *database, ImageId image, Analysis *analysis, GyreError *error) {
    int version = 0;
    GyreStatus status = schema_version(database, &version, error);
    if (status == GYRE_OK && version >= FORMAT_WITH_FACTS) {
        Rows rows = database_select(database, "SELECT settings FROM extractions WHERE image = ?",
                                    VALUES(INTEGER(image)));
        snprintf(analysis->settings, sizeof analysis->settings, "%s",
                 rows_next(&rows) ? rows_text(&rows, 0) : "");
        status = rows_end(&rows, GYRE_OK, error);
    }
    if (status == GYRE_OK || status == GYRE_ERROR_FORMAT) {
        status = details_facts(database, image, &analysis->facts, error);
    }
    return status == GYRE_ERROR_FORMAT ? GYRE_OK : status;
}
