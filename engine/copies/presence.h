/* People delete on the answer, so a file counts only if it is on the disk now, as it was when it was indexed.
 */
#ifndef GYRE_ENGINE_COPIES_PRESENCE_H
#define GYRE_ENGINE_COPIES_PRESENCE_H

#include "index/files.h"

/* If so, its device and inode are brought up to date. */
bool presence_confirm(FileRecord *file);

static inline bool is_same_file(const FileRecord *a, const FileRecord *b) {
    return a->stamp.device == b->stamp.device && a->stamp.inode == b->stamp.inode;
}

/* Drops the files that are not present, and all but the first name of each one that has several. Sorts the
 * rest by image, and then so that the likeliest original of equal files comes first. Returns how many were
 * not present. */
size_t presence_filter(FileList *files);

#endif
