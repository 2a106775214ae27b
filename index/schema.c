#include "index/schema.h"

#include "base/error.h"

#include <inttypes.h>

/* "Gyre" in ASCII. */
enum { APPLICATION_ID = 1199141477 };

/* Format 1. A new index is made as that, and then takes every migration, so both kinds end up the same. */
static const char CREATION[] =
    "PRAGMA page_size = 4096;"
    "PRAGMA auto_vacuum = INCREMENTAL;"
    "PRAGMA journal_mode = WAL;"
    "BEGIN IMMEDIATE;"
    "PRAGMA application_id = 1199141477;"
    "PRAGMA user_version = 1;"

    "CREATE TABLE state (revision INTEGER NOT NULL, files INTEGER NOT NULL, images INTEGER NOT NULL,"
    " features INTEGER NOT NULL, features_ever INTEGER NOT NULL, home TEXT NOT NULL);"
    "INSERT INTO state VALUES (0, 0, 0, 0, 0, '');"

    "CREATE TABLE images (id INTEGER PRIMARY KEY AUTOINCREMENT, hash BLOB NOT NULL UNIQUE,"
    " width INTEGER NOT NULL, height INTEGER NOT NULL, quality INTEGER NOT NULL,"
    " orientation INTEGER NOT NULL, has_more_pages INTEGER NOT NULL,"
    " feature_count INTEGER NOT NULL, checksum INTEGER NOT NULL, colour BLOB NOT NULL);"
    "CREATE TABLE features (image INTEGER PRIMARY KEY, checksum INTEGER NOT NULL, data BLOB NOT NULL);"
    "CREATE TABLE thumbnails (image INTEGER PRIMARY KEY, checksum INTEGER NOT NULL, data BLOB NOT NULL);"
    "CREATE TABLE files (path TEXT PRIMARY KEY, image INTEGER NOT NULL, size INTEGER NOT NULL,"
    " modified INTEGER NOT NULL, changed INTEGER NOT NULL, device INTEGER NOT NULL, inode INTEGER NOT NULL)"
    " WITHOUT ROWID;"
    "CREATE INDEX files_by_image ON files (image);"
    "CREATE TABLE unlinked (image INTEGER PRIMARY KEY);"

    "CREATE TABLE vocabularies (id INTEGER PRIMARY KEY AUTOINCREMENT, active INTEGER NOT NULL,"
    " provisional INTEGER NOT NULL, words INTEGER NOT NULL, features INTEGER NOT NULL,"
    " features_ever INTEGER NOT NULL);"
    "CREATE TABLE centres (vocabulary INTEGER PRIMARY KEY, checksum INTEGER NOT NULL, data BLOB NOT NULL);"
    "CREATE TABLE segments (id INTEGER PRIMARY KEY AUTOINCREMENT, vocabulary INTEGER NOT NULL,"
    " first_image INTEGER NOT NULL, last_image INTEGER NOT NULL, postings INTEGER NOT NULL,"
    " block_words INTEGER NOT NULL, checksum INTEGER NOT NULL, lengths BLOB NOT NULL);"
    "CREATE TABLE blocks (id INTEGER PRIMARY KEY, checksum INTEGER NOT NULL, data BLOB NOT NULL);"

    "CREATE TABLE searches (job TEXT PRIMARY KEY, settings INTEGER NOT NULL, last_image INTEGER NOT NULL);"
    "CREATE TABLE links (job TEXT NOT NULL, a INTEGER NOT NULL, b INTEGER NOT NULL,"
    " checksum INTEGER NOT NULL, data BLOB NOT NULL, UNIQUE (a, b, job));"
    "CREATE INDEX links_by_b ON links (b);"

    "CREATE TRIGGER image_added AFTER INSERT ON images BEGIN"
    " UPDATE state SET images = images + 1, features = features + new.feature_count,"
    "  features_ever = features_ever + new.feature_count;"
    " END;"
    "CREATE TRIGGER image_removed AFTER DELETE ON images BEGIN"
    " UPDATE state SET images = images - 1, features = features - old.feature_count;"
    " DELETE FROM features WHERE image = old.id;"
    " DELETE FROM thumbnails WHERE image = old.id;"
    " DELETE FROM links WHERE a = old.id OR b = old.id;"
    " END;"
    "CREATE TRIGGER file_added AFTER INSERT ON files BEGIN"
    " UPDATE state SET files = files + 1;"
    " DELETE FROM unlinked WHERE image = new.image;"
    " END;"
    "CREATE TRIGGER file_removed AFTER DELETE ON files BEGIN"
    " UPDATE state SET files = files - 1;"
    " INSERT OR IGNORE INTO unlinked SELECT old.image"
    "  WHERE NOT EXISTS (SELECT 1 FROM files WHERE image = old.image);"
    " END;";

/* Each leads from the format of its number to the next. It changes only tables: whatever needs the image
 * files is put in a queue, which writers work off in small commits. */
static const char *const MIGRATIONS[FORMAT_VERSION] = {
    [1] =
        "CREATE TABLE facts (image INTEGER PRIMARY KEY, checksum INTEGER NOT NULL, data TEXT NOT NULL);"
        "CREATE TABLE uninspected (image INTEGER PRIMARY KEY);"
        "INSERT INTO uninspected SELECT id FROM images;"
        "CREATE TABLE extractions (image INTEGER PRIMARY KEY, settings TEXT NOT NULL);"
        "CREATE TABLE upright (image INTEGER PRIMARY KEY, checksum INTEGER NOT NULL, count INTEGER NOT NULL,"
        " data BLOB NOT NULL);"
        "UPDATE vocabularies SET provisional = 1;"
        "CREATE TABLE roots (path TEXT PRIMARY KEY) WITHOUT ROWID;"
        "CREATE TABLE symlinks (target TEXT NOT NULL, path TEXT NOT NULL, PRIMARY KEY (target, path))"
        " WITHOUT ROWID;"
        "CREATE TABLE walk_rules (kind TEXT NOT NULL, value TEXT NOT NULL, PRIMARY KEY (kind, value))"
        " WITHOUT ROWID;"
        "CREATE TABLE opaque_files (path TEXT PRIMARY KEY, hash BLOB, size INTEGER NOT NULL,"
        " modified INTEGER NOT NULL, changed INTEGER NOT NULL, device INTEGER NOT NULL,"
        " inode INTEGER NOT NULL) WITHOUT ROWID;"
        "CREATE INDEX opaque_files_by_size ON opaque_files (size);"
        "CREATE TABLE decisions (hash BLOB NOT NULL, path TEXT NOT NULL, modified INTEGER NOT NULL,"
        " inode INTEGER NOT NULL, choice INTEGER NOT NULL, other BLOB NOT NULL, PRIMARY KEY (hash, path))"
        " WITHOUT ROWID;"
        "CREATE TABLE key_data (label TEXT PRIMARY KEY, data TEXT NOT NULL) WITHOUT ROWID;"
        "CREATE TABLE key_sources (label TEXT PRIMARY KEY, path TEXT NOT NULL) WITHOUT ROWID;"
        "CREATE TABLE sharding (identity INTEGER NOT NULL, count INTEGER NOT NULL, number INTEGER NOT NULL);"
        "CREATE TRIGGER image_details_removed AFTER DELETE ON images BEGIN"
        " DELETE FROM facts WHERE image = old.id;"
        " DELETE FROM uninspected WHERE image = old.id;"
        " DELETE FROM extractions WHERE image = old.id;"
        " DELETE FROM upright WHERE image = old.id;"
        " END;"
        "PRAGMA user_version = 2;"};

GyreStatus schema_recognise(Database *database, const char *name, bool *is_blank, GyreError *error) {
    Rows rows = database_select(database,
                                "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)"
                                " FROM pragma_application_id, pragma_user_version",
                                NULL);
    bool found = rows_next(&rows);
    int64_t application = found ? rows_integer(&rows, 0) : 0;
    int64_t version = found ? rows_integer(&rows, 1) : 0;
    *is_blank = found && application == 0 && version == 0 && rows_integer(&rows, 2) == 0;
    GyreStatus status = rows_end(&rows, GYRE_OK, error);
    if (status != GYRE_OK || *is_blank) {
        return status;
    }

    if (application != APPLICATION_ID) {
        return FAIL(error, GYRE_ERROR_FORMAT,
                    "cannot open index '%s': it is another program's database, and was left as it is; name "
                    "another file with --db",
                    name);
    }
    if (version > FORMAT_VERSION) {
        return FAIL(error, GYRE_ERROR_FORMAT,
                    "cannot open index '%s': its format %" PRId64
                    " is newer than this Gyre's %d; upgrade Gyre",
                    name, version, FORMAT_VERSION);
    }
    return version >= 1 ? GYRE_OK : FAIL_DAMAGED(database, "its format version", error);
}

GyreStatus schema_version(Database *database, int *version, GyreError *error) {
    int64_t number = 0;
    GyreStatus status = database_integer(database, "PRAGMA user_version", NULL, &number, error);
    *version = (int)number;
    return status;
}

GyreStatus schema_has_facts(Database *database, bool *has_them, GyreError *error) {
    int version = 0;
    GyreStatus status = schema_version(database, &version, error);
    *has_them = status == GYRE_OK && version >= FORMAT_WITH_FACTS;
    return status;
}

GyreStatus schema_migrate(Database *database, const char *name, GyreError *error) {
    /* A newer Gyre may have migrated it since it was opened. */
    bool is_blank = false;
    int version = 0;
    GyreStatus status = schema_recognise(database, name, &is_blank, error);
    status = status == GYRE_OK ? schema_version(database, &version, error) : status;
    for (; status == GYRE_OK && !is_blank && version < FORMAT_VERSION; version++) {
        status = database_script(database, MIGRATIONS[version], error);
    }
    return status;
}

GyreStatus schema_create(Database *database, const char *name, GyreError *error) {
    GyreStatus status = database_script(database, CREATION, error);
    status = status == GYRE_OK ? schema_migrate(database, name, error) : status;
    status = status == GYRE_OK ? database_script(database, "COMMIT", error) : status;
    database_roll_back(database);
    return status;
}
