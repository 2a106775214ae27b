#include "engine/indexing/opaque_twins.h"

#include "index/opaque.h"

static bool is_unchanged(const FileRecord *file) {
    struct stat facts;
    FileStamp now = lstat(file->path, &facts) == 0 ? file_stamp(&facts) : (FileStamp){.size = -1};
    return now.size == file->stamp.size && now.modified == file->stamp.modified;
}

/* One at a time: this is all reading, and a disk is slower at two files than at one. */
GyreStatus opaque_twins_hash(Store *store, GyreError *error) {
    FileList files = {0};
    GyreStatus status = opaque_list_unhashed(store->database, &files, error);
    for (size_t i = 0; status == GYRE_OK && i < files.count; i++) {
        const FileRecord *file = &files.items[i];
        ContentHash hash;
        bool is_read = false;
        status =
            is_unchanged(file) ? content_hash_file(file->path, UINT64_MAX, &hash, &is_read, error) : GYRE_OK;
        if (is_read && is_unchanged(file)) {
            status = opaque_put(store->database, file, &hash, error);
        }
        status = status == GYRE_OK ? store_step(store, "hashing", i + 1, files.count, error) : status;
    }
    file_list_free(&files);
    return status;
}
