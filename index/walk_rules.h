/* What indexing leaves out. The index remembers it from run to run. */
#ifndef GYRE_INDEX_WALK_RULES_H
#define GYRE_INDEX_WALK_RULES_H

#include "index/files.h"

typedef struct {
    FileList patterns;
    uint64_t least_bytes;
    const char *also; /* for one run, and not remembered: a resolved folder, or NULL */
} WalkRules;

/* Free them also after a failure. */
GyreStatus walk_rules_load(Database *database, WalkRules *rules, GyreError *error);
void walk_rules_free(WalkRules *rules);

/* Whether a pattern fits the file's or folder's name, or with a slash in it, the end of its resolved path. */
bool walk_rules_exclude(const WalkRules *rules, const char *path, bool is_folder);

/* The rest are for a writer. */
GyreStatus walk_rules_add_pattern(Database *database, const char *pattern, GyreError *error);
GyreStatus walk_rules_remove_pattern(Database *database, const char *pattern, GyreError *error);
GyreStatus walk_rules_set_least_bytes(Database *database, uint64_t bytes, GyreError *error);

#endif
