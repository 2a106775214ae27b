#include "cli/exports/colmap_store.h"

#include "base/error.h"

#include <sqlite3.h>
#include <stdlib.h>

enum { SIMPLE_RADIAL = 2, MOST_IMAGES = 2147483647 };

/* The application's id reads "GyrC". The file is a draft until it is whole, so it needs no journal. COLMAP
 * adds index_name where it is missing, which would count as an edit. */
static const char SCHEMA[] =
    "PRAGMA journal_mode = OFF; PRAGMA application_id = 0x47797243; PRAGMA user_version = 3800; BEGIN;"
    "CREATE TABLE cameras (camera_id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, model INTEGER NOT NULL,"
    " width INTEGER NOT NULL, height INTEGER NOT NULL, params BLOB, prior_focal_length INTEGER NOT NULL);"
    "CREATE TABLE images (image_id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, name TEXT NOT NULL UNIQUE,"
    " camera_id INTEGER NOT NULL REFERENCES cameras, prior_qw REAL, prior_qx REAL, prior_qy REAL,"
    " prior_qz REAL, prior_tx REAL, prior_ty REAL, prior_tz REAL);"
    "CREATE UNIQUE INDEX index_name ON images(name);"
    "CREATE TABLE keypoints (image_id INTEGER PRIMARY KEY NOT NULL REFERENCES images ON DELETE CASCADE,"
    " rows INTEGER NOT NULL, cols INTEGER NOT NULL, data BLOB);"
    "CREATE TABLE descriptors (image_id INTEGER PRIMARY KEY NOT NULL REFERENCES images ON DELETE CASCADE,"
    " rows INTEGER NOT NULL, cols INTEGER NOT NULL, data BLOB);"
    "CREATE TABLE matches (pair_id INTEGER PRIMARY KEY NOT NULL, rows INTEGER NOT NULL,"
    " cols INTEGER NOT NULL, data BLOB);"
    "CREATE TABLE two_view_geometries (pair_id INTEGER PRIMARY KEY NOT NULL, rows INTEGER NOT NULL,"
    " cols INTEGER NOT NULL, data BLOB, config INTEGER NOT NULL, F BLOB, E BLOB, H BLOB, qvec BLOB,"
    " tvec BLOB);";

struct ColmapStore {
    sqlite3 *database;
    const char *name;
    sqlite3_stmt *statement;
    int bound;
    int result; /* the first that is not SQLITE_OK */
};

static void keep(ColmapStore *store, int result) {
    store->result = store->result == SQLITE_OK && result != SQLITE_DONE ? result : store->result;
}

GyreStatus colmap_store_status(const ColmapStore *store, GyreError *error) {
    return store->result == SQLITE_OK ? GYRE_OK
           : store->result == SQLITE_NOMEM
               ? FAIL_MEMORY(error)
               : FAIL(error, GYRE_ERROR_IO,
                      "cannot write '%s': %s; name a place that you may write, and that has room",
                      store->name, sqlite3_errstr(store->result));
}

GyreStatus colmap_store_open(const char *path, const char *name, ColmapStore **result, GyreError *error) {
    ColmapStore *store = *result = calloc(1, sizeof *store);
    if (store == NULL) {
        return FAIL_MEMORY(error);
    }
    store->name = name;
    keep(store, sqlite3_open_v2(path, &store->database, SQLITE_OPEN_READWRITE, NULL));
    if (store->result == SQLITE_OK) {
        keep(store, sqlite3_exec(store->database, SCHEMA, NULL, NULL, NULL));
    }
    return colmap_store_status(store, error);
}

GyreStatus colmap_store_close(ColmapStore *store, GyreStatus status, GyreError *error) {
    if (store != NULL && status == GYRE_OK) {
        keep(store, sqlite3_exec(store->database, "COMMIT", NULL, NULL, NULL));
        status = colmap_store_status(store, error);
    }
    if (store != NULL) {
        sqlite3_close(store->database);
        free(store);
    }
    return status;
}

/* SQLite takes a NULL statement for a misuse, and does nothing with it. */
static void begin_row(ColmapStore *store, const char *sql) {
    store->bound = 0;
    if (store->result == SQLITE_OK) {
        keep(store, sqlite3_prepare_v2(store->database, sql, -1, &store->statement, NULL));
    }
}

static void put_integer(ColmapStore *store, size_t number) {
    keep(store, sqlite3_bind_int64(store->statement, ++store->bound, (sqlite3_int64)number));
}

static void put_blob(ColmapStore *store, const void *bytes, size_t size) {
    keep(store, sqlite3_bind_blob64(store->statement, ++store->bound, bytes, size, SQLITE_STATIC));
}

static void end_row(ColmapStore *store) {
    keep(store, sqlite3_step(store->statement));
    sqlite3_finalize(store->statement);
    store->statement = NULL;
}

static void begin_matrix(ColmapStore *store, const char *sql, size_t id, const void *data, size_t rows,
                         size_t columns, size_t item_size) {
    begin_row(store, sql);
    put_integer(store, id);
    put_integer(store, rows);
    put_integer(store, columns);
    put_blob(store, data, rows * columns * item_size);
}

void colmap_store_camera(ColmapStore *store, size_t number, Point size, double focal_length, bool is_stated) {
    const double parameters[] = {focal_length, size.x / 2, size.y / 2, 0};
    begin_row(store, "INSERT INTO cameras VALUES (?, ?, ?, ?, ?, ?)");
    put_integer(store, number);
    put_integer(store, SIMPLE_RADIAL);
    put_integer(store, (size_t)size.x);
    put_integer(store, (size_t)size.y);
    put_blob(store, parameters, sizeof parameters);
    put_integer(store, is_stated);
    end_row(store);
}

void colmap_store_image(ColmapStore *store, size_t number, const char *name, size_t camera,
                        const GyreCapture *capture) {
    const double place[] = {capture->latitude, capture->longitude, capture->altitude};
    begin_row(store, "INSERT INTO images (image_id, camera_id, name, prior_tx, prior_ty, prior_tz) VALUES "
                     "(?, ?, ?, ?, ?, ?)");
    put_integer(store, number);
    put_integer(store, camera);
    keep(store, sqlite3_bind_text(store->statement, ++store->bound, name, -1, SQLITE_STATIC));
    for (int i = 0; capture->has_place && i < 3; i++) {
        keep(store, sqlite3_bind_double(store->statement, ++store->bound, place[i]));
    }
    end_row(store);
}

void colmap_store_features(ColmapStore *store, size_t image, const GyreKeypoint *keypoints,
                           const uint8_t *descriptors, size_t count) {
    begin_matrix(store, "INSERT INTO keypoints VALUES (?, ?, ?, ?)", image, keypoints, count,
                 sizeof *keypoints / sizeof(float), sizeof(float));
    end_row(store);
    begin_matrix(store, "INSERT INTO descriptors VALUES (?, ?, ?, ?)", image, descriptors, count,
                 GYRE_DESCRIPTOR_SIZE, 1);
    end_row(store);
}

void colmap_store_pair(ColmapStore *store, const TwoViews *views) {
    static const double no_turn[] = {1, 0, 0, 0};
    static const double no_step[3] = {0};
    size_t id = views->a * MOST_IMAGES + views->b;
    begin_matrix(store, "INSERT INTO matches VALUES (?, ?, ?, ?)", id, views->features, views->count, 2,
                 sizeof(uint32_t));
    end_row(store);
    begin_matrix(store, "INSERT INTO two_view_geometries VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", id,
                 views->features, views->count, 2, sizeof(uint32_t));
    put_integer(store, views->geometry);
    put_blob(store, views->fundamental.m, sizeof(Matrix));
    put_blob(store, views->essential.m, sizeof(Matrix));
    put_blob(store, views->homography.m, sizeof(Matrix));
    put_blob(store, no_turn, sizeof no_turn);
    put_blob(store, no_step, sizeof no_step);
    end_row(store);
}
