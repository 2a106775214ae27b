#include "engine/duplicates/presence.h"

#include "base/memory.h"
#include "engine/duplicates/rules/standing.h"

#include <stdlib.h>
#include <sys/vfs.h>

bool presence_confirm(FileRecord *file) {
    if (!file_is_on_disk(file)) {
        return true;
    }
    struct stat facts;
    if (lstat(file->path, &facts) != 0 || !S_ISREG(facts.st_mode)) {
        return false;
    }
    FileStamp now = file_stamp(&facts);
    bool is_unchanged = now.size == file->stamp.size && now.modified == file->stamp.modified;
    file->stamp = now;
    return is_unchanged;
}

size_t presence_filter(FileList *files) {
    size_t count = files->count;
    files->count = 0;
    for (size_t i = 0; i < count; i++) {
        if (presence_confirm(&files->items[i])) {
            files->items[files->count++] = files->items[i];
        } else {
            free(files->items[i].path);
        }
    }
    return count - files->count;
}

GyreStatus presence_check_content(const FileRecord *file, const ContentHash *hash, const Observer *observer,
                                  bool *is_sound, GyreError *error) {
    GyreStatus status = content_hash_check_file(file->path, UINT64_MAX, hash, is_sound, error);
    if (status == GYRE_OK && !*is_sound) {
        observer_warn(observer,
                      "left out '%s': it cannot be read, or no longer has the bytes that were indexed; see "
                      "whether it is damaged, and if it is sound, run `gyre index` on it",
                      file->path);
    }
    return status;
}

static bool sight(const char *path, Sighting *sighting) {
    /* SMB in two versions, FUSE, and the shared folders of VirtualBox and of 9P. */
    static const uint32_t relaying[] = {0xfe534d42, 0xff534d42, 0x65735546, 0x786f4256, 0x01021997};
    struct stat facts;
    struct statfs system;
    if (stat(path, &facts) != 0 || statfs(path, &system) != 0) {
        return false;
    }
    *sighting = (Sighting){file_stamp(&facts), false};
    for (size_t i = 0; i < COUNT_OF(relaying); i++) {
        sighting->is_relayed |= (uint32_t)system.f_type == relaying[i];
    }
    return true;
}

bool presence_may_be_one_file(const char *first, const char *second) {
    Sighting sightings[2];
    return !sight(first, &sightings[0]) || !sight(second, &sightings[1]) ||
           sightings_may_be_one_file(&sightings[0], &sightings[1]);
}
