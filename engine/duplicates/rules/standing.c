#include "engine/duplicates/rules/standing.h"

#include "base/memory.h"

#include <fnmatch.h>
#include <limits.h>
#include <stdio.h>

/* Each is a pattern for one part of a path, in any case. Snapshots count too, because they expire. */
static const char *const BINS[] = {"$recycle.bin",
                                   "recycler",
                                   "recycled",
                                   "recycle bin",
                                   "[#@.]recycle",
                                   ".trash*",
                                   "trash",
                                   ".dtrash",
                                   "recently deleted",
                                   "network trash folder",
                                   "[#.]snapshot",
                                   ".snapshots",
                                   "@recently-snapshot",
                                   ".stversions"};

static const char *const LIBRARIES[] = {"*.photoslibrary", "*.photolibrary",      "*.migratedphotolibrary",
                                        "*.aplibrary",     "*.migratedaplibrary", "iphoto library",
                                        "*.lrdata",        "*.lrlibrary",         "*.lrcat-data",
                                        "*.cocatalog",     "*.imovielibrary",     "*.fcpbundle"};

static const char *const COPY_MARKS[] = {"*[ _-]copy", "*[ _-]copy[ ._(-]*", "copy of *",
                                         "copy (*",    "*([0-9])*",          "*([0-9][0-9])*",
                                         "*(*copy*)*", "*[ _-]kopie*",       "*[ _-]copi[ae]*"};

static const int64_t A_SECOND = 1000000000;

/* SMB keeps times to a tenth of a microsecond. */
static const int64_t A_MICROSECOND = 1000;

static int count_parts_like(const char *path, const char *const *patterns, size_t pattern_count) {
    int count = 0;
    while (*path != '\0') {
        char part[NAME_MAX + 1];
        size_t length = strcspn(path, "/");
        snprintf(part, sizeof part, "%.*s", (int)length, path);
        bool is_like = false;
        for (size_t i = 0; !is_like && i < pattern_count; i++) {
            is_like = fnmatch(patterns[i], part, FNM_CASEFOLD) == 0;
        }
        count += is_like;
        path += length + (path[length] == '/');
    }
    return count;
}

Standing standing_of_path(const char *path) {
    return (Standing){.path = path,
                      .has_no_file = path[0] != '/',
                      .is_in_bin = count_parts_like(path, BINS, COUNT_OF(BINS)) > 0,
                      .is_in_library = count_parts_like(path, LIBRARIES, COUNT_OF(LIBRARIES)) > 0,
                      .copy_marks = count_parts_like(path, COPY_MARKS, COUNT_OF(COPY_MARKS))};
}

int standing_compare(const Standing *first, const Standing *second) {
    /* A file that another program or drive owns may vanish, so it is not preferred though it has to stay. */
    const int orders[] = {ORDER(first->has_no_file, second->has_no_file),
                          ORDER(first->is_in_bin, second->is_in_bin),
                          ORDER(second->is_protected, first->is_protected),
                          ORDER(first->is_outside, second->is_outside),
                          ORDER(first->is_in_library, second->is_in_library),
                          ORDER(second->is_out_of_scope, first->is_out_of_scope),
                          ORDER(second->companion_count, first->companion_count),
                          ORDER(second->is_linked, first->is_linked),
                          ORDER(first->copy_marks, second->copy_marks),
                          ORDER(strlen(basename(first->path)), strlen(basename(second->path)))};
    for (size_t i = 0; i < COUNT_OF(orders); i++) {
        if (orders[i] != 0) {
            return orders[i];
        }
    }
    return strcmp(first->path, second->path);
}

static bool has_own_companion(const Standing *own, const Standing *keeper) {
    int matched = 0;
    for (int i = 0; i < own->companion_count && i < MOST_COMPANIONS; i++) {
        bool is_matched = false;
        for (int k = 0; k < keeper->companion_count && k < MOST_COMPANIONS; k++) {
            is_matched |= own->companions[i] == keeper->companions[k];
        }
        matched += is_matched;
    }
    return matched < own->companion_count;
}

Reason standing_tie(const Standing *standing) {
    return standing->has_no_file       ? KEPT_NO_FILE
           : standing->is_protected    ? KEPT_PROTECTED
           : standing->is_out_of_scope ? KEPT_OUT_OF_SCOPE
           : standing->is_in_library   ? KEPT_IN_LIBRARY
           : standing->is_outside      ? KEPT_OUTSIDE
           : standing->is_linked       ? KEPT_LINKED
                                       : KEPT_FIRST;
}

Verdict standing_judge(Verdict verdict, const Standing *own, const Standing *keeper) {
    if (verdict.reason == KEPT_OTHER_SHOT) {
        return verdict;
    }
    if (own->has_no_file || keeper->has_no_file) {
        return (Verdict){.reason = own->has_no_file ? KEPT_NO_FILE : KEPT_FIRST_HAS_NO_FILE};
    }
    if (!verdict_is_surplus(verdict)) {
        return verdict;
    }
    verdict.reason = keeper->is_in_bin                 ? KEPT_FIRST_IN_BIN
                     : standing_tie(own) != KEPT_FIRST ? standing_tie(own)
                     : has_own_companion(own, keeper)  ? KEPT_COMPANION
                                                       : verdict.reason;
    return verdict;
}

bool sightings_are_one_file(const FileStamp *first, const FileStamp *second) {
    /* An overlay gives the file of its upper or lower folder another device, and leaves the rest. */
    return first->inode == second->inode &&
           (first->device == second->device || file_stamps_agree(first, second));
}

static bool have_same_times(const FileStamp *first, const FileStamp *second, int64_t unit) {
    return first->modified / unit == second->modified / unit &&
           first->changed / unit == second->changed / unit;
}

/* As over SFTP, which knows only whole seconds of the time of writing. */
static bool lacks_time_of_change(const Sighting *sighting) {
    return sighting->is_relayed && sighting->stamp.modified % A_SECOND == 0 &&
           sighting->stamp.changed % A_SECOND == 0;
}

bool sightings_may_be_one_file(const Sighting *first, const Sighting *second) {
    const FileStamp *a = &first->stamp;
    const FileStamp *b = &second->stamp;
    if (sightings_are_one_file(a, b)) {
        return true;
    }
    /* One ordinary file system numbers its files truly. */
    if (a->device == b->device && !first->is_relayed) {
        return false;
    }
    /* Copying can keep the time of writing, but never the time of the last change. */
    return lacks_time_of_change(first) || lacks_time_of_change(second)
               ? a->modified / A_SECOND == b->modified / A_SECOND
               : have_same_times(a, b, A_MICROSECOND);
}
