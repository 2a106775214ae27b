#include "engine/copies/presence.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

bool presence_confirm(FileRecord *file) {
    struct stat facts;
    if (lstat(file->path, &facts) != 0 || !S_ISREG(facts.st_mode)) {
        return false;
    }
    FileStamp now = file_stamp(&facts);
    bool is_unchanged = now.size == file->stamp.size && now.modified == file->stamp.modified;
    file->stamp = now;
    return is_unchanged;
}

/* "photo.jpg" before "photo (1).jpg" and "photo copy.jpg". */
static int compare_names(const FileRecord *a, const FileRecord *b) {
    int order = ORDER(strlen(basename(a->path)), strlen(basename(b->path)));
    return order != 0 ? order : strcmp(a->path, b->path);
}

static int compare_inodes(const void *first, const void *second) {
    const FileRecord *a = first;
    const FileRecord *b = second;
    if (is_same_file(a, b)) {
        return compare_names(a, b);
    }
    return a->stamp.device != b->stamp.device ? ORDER(a->stamp.device, b->stamp.device)
                                              : ORDER(a->stamp.inode, b->stamp.inode);
}

static int compare_images(const void *first, const void *second) {
    const FileRecord *a = first;
    const FileRecord *b = second;
    return a->image != b->image ? ORDER(a->image, b->image) : compare_names(a, b);
}

size_t presence_filter(FileList *files) {
    size_t present = 0;
    for (size_t i = 0; i < files->count; i++) {
        if (presence_confirm(&files->items[i])) {
            files->items[present++] = files->items[i];
        } else {
            free(files->items[i].path);
        }
    }
    size_t absent = files->count - present;

    array_sort(files->items, present, sizeof *files->items, compare_inodes);
    files->count = 0;
    for (size_t i = 0; i < present; i++) {
        if (files->count == 0 || !is_same_file(&files->items[files->count - 1], &files->items[i])) {
            files->items[files->count++] = files->items[i];
        } else {
            free(files->items[i].path);
        }
    }
    array_sort(files->items, files->count, sizeof *files->items, compare_images);
    return absent;
}
