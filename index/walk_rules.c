#include "index/walk_rules.h"

#include "index/schema.h"

#include <fnmatch.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

GyreStatus walk_rules_load(Database *database, WalkRules *rules, GyreError *error) {
    *rules = (WalkRules){0};
    bool has_table = false;
    GyreStatus status = schema_has_facts(database, &has_table, error);
    if (!has_table) {
        return status;
    }
    Rows rows = database_select(database, "SELECT kind, value FROM walk_rules ORDER BY value", NULL);
    while (status == GYRE_OK && rows_next(&rows)) {
        if (strcmp(rows_text(&rows, 0), "exclude") == 0) {
            status = file_list_add_path(&rules->patterns, rows_text(&rows, 1), error);
        } else if (strcmp(rows_text(&rows, 0), "min-size") == 0) {
            rules->least_bytes = strtoull(rows_text(&rows, 1), NULL, 10);
        }
    }
    return rows_end(&rows, status, error);
}

void walk_rules_free(WalkRules *rules) {
    file_list_free(&rules->patterns);
}

static bool pattern_fits(const char *given, const char *path, bool is_folder) {
    char pattern[PATH_MAX];
    snprintf(pattern, sizeof pattern, "%s", given + (strncmp(given, "./", 2) == 0 ? 2 : 0));
    size_t length = strlen(pattern);
    if (length > 1 && pattern[length - 1] == '/') {
        pattern[length - 1] = '\0';
        if (!is_folder) {
            return false;
        }
    }
    if (strchr(pattern, '/') == NULL) {
        return fnmatch(pattern, basename(path), 0) == 0;
    }
    bool fits = fnmatch(pattern, path, 0) == 0;
    for (const char *slash = strchr(path, '/'); !fits && slash != NULL; slash = strchr(slash + 1, '/')) {
        fits = fnmatch(pattern, slash + 1, 0) == 0;
    }
    return fits;
}

bool walk_rules_exclude(const WalkRules *rules, const char *path, bool is_folder) {
    for (size_t i = 0; i < rules->patterns.count; i++) {
        if (pattern_fits(rules->patterns.items[i].path, path, is_folder)) {
            return true;
        }
    }
    return rules->also != NULL && strcmp(path, rules->also) == 0;
}

GyreStatus walk_rules_add_pattern(Database *database, const char *pattern, GyreError *error) {
    return database_run(database, "INSERT OR IGNORE INTO walk_rules VALUES ('exclude', ?)",
                        VALUES(TEXT(pattern)), error);
}

GyreStatus walk_rules_remove_pattern(Database *database, const char *pattern, GyreError *error) {
    return database_run(database, "DELETE FROM walk_rules WHERE kind = 'exclude' AND value = ?",
                        VALUES(TEXT(pattern)), error);
}

GyreStatus walk_rules_set_least_bytes(Database *database, uint64_t bytes, GyreError *error) {
    GyreStatus status = database_run(database, "DELETE FROM walk_rules WHERE kind = 'min-size'", NULL, error);
    return status == GYRE_OK && bytes > 1
               ? database_run(database, "INSERT INTO walk_rules VALUES ('min-size', ?)",
                              VALUES(INTEGER(bytes)), error)
               : status;
}
