#include "engine/duplicates/folder_context.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/path.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* Edits and notes of photo programs, Google's exports, maps' world files, and voice memos. */
static const char SIDECARS[] = "xmp aae pp3 dop on1 arp out json xml yml yaml txt jgw pgw tfw wld thm wav";

/* A longer RAW file, picture or video is known by its size and this much of its start. */
enum { COMPANION_BYTES = 1 << 16 };

void folder_context_free(FolderContext *folder_context) {
    free(folder_context->folder);
    folder_context->folder = NULL;
    file_list_free(&folder_context->companions);
}

NameKind name_kind(const char *name) {
    return path_has_extension(name, SIDECARS)                           ? KIND_SIDECAR
           : image_file_has_raw_name(name) || file_has_video_name(name) ? KIND_RAW_OR_VIDEO
           : image_file_has_image_name(name)                            ? KIND_PICTURE
                                                                        : KIND_OTHER;
}

size_t name_stem_length(const char *name) {
    const char *dot = strrchr(name, '.');
    return dot != NULL ? (size_t)(dot - name) : strlen(name);
}

size_t name_claim(const char *sidecar, const char *name) {
    const size_t lengths[] = {strlen(name), name_stem_length(name)};
    for (size_t i = 0; i < COUNT_OF(lengths); i++) {
        if (strncmp(sidecar, name, lengths[i]) == 0 && sidecar[lengths[i]] == '.') {
            return lengths[i];
        }
    }
    return 0;
}

GyreStatus folder_list_names(const char *folder, FileList *names, GyreError *error) {
    DIR *stream = opendir(folder);
    GyreStatus status = stream == NULL && errno == ENOMEM ? FAIL_MEMORY(error) : GYRE_OK;
    for (const struct dirent *entry;
         status == GYRE_OK && stream != NULL && (entry = readdir(stream)) != NULL;) {
        if (name_kind(entry->d_name) != KIND_OTHER) {
            status = file_list_add_path(names, entry->d_name, error);
        }
    }
    if (stream != NULL) {
        closedir(stream);
    }
    file_list_sort(names);
    return status;
}

static GyreStatus enter_folder(FolderContext *folder_context, const char *path, GyreError *error) {
    char *folder = strdup(path);
    if (folder == NULL) {
        return FAIL_MEMORY(error);
    }
    path_to_parent(folder);
    if (folder_context->folder != NULL && strcmp(folder_context->folder, folder) == 0) {
        free(folder);
        return GYRE_OK;
    }
    folder_context_free(folder_context);
    folder_context->folder = folder;
    return folder_list_names(folder, &folder_context->companions, error);
}

/* One that cannot be read is like no other. So is a symbolic link, which may lead to its supposed equal. */
static uint64_t hash_companion(const char *folder, const char *name) {
    char path[PATH_MAX + NAME_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    int64_t hash = 0;
    for (const char *letter = strrchr(name, '.'); *letter != '\0'; letter++) {
        hash = checksum(&(int){tolower((unsigned char)*letter)}, sizeof(int), hash);
    }
    struct stat facts;
    char bytes[COMPANION_BYTES];
    int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY | O_NOFOLLOW);
    bool is_file = descriptor >= 0 && fstat(descriptor, &facts) == 0 && S_ISREG(facts.st_mode);
    ssize_t size = is_file ? read(descriptor, bytes, sizeof bytes) : -1;
    /* An edit may change one digit anywhere in a sidecar, and nothing else compares those. */
    while (size == sizeof bytes && name_kind(name) == KIND_SIDECAR) {
        hash = checksum(bytes, sizeof bytes, hash);
        size = read(descriptor, bytes, sizeof bytes);
    }
    if (descriptor >= 0) {
        close(descriptor);
    }
    return (uint64_t)(size >= 0 ? checksum(bytes, (size_t)size, hash ^ facts.st_size)
                                : checksum(path, strlen(path), hash));
}

/* Two pictures of one name are not parts of one shot. */
static bool may_accompany(const char *other, const char *name) {
    return strcmp(other, name) != 0 &&
           (name_kind(other) != KIND_PICTURE || name_kind(name) == KIND_RAW_OR_VIDEO);
}

/* "a.1.xmp" is not the sidecar of "a.jpg" if there is an "a.1.jpg", nor "a.png.xmp" if there is an "a.png".
 */
static bool is_of_another_shot(const FileRecord *alike, size_t count, const char *companion,
                               const char *name) {
    size_t own_claim = name_claim(companion, name);
    for (size_t i = 0; i < count; i++) {
        const char *rival = alike[i].path;
        if (rival != companion && name_claim(companion, rival) > own_claim &&
            name_kind(rival) != KIND_SIDECAR &&
            (name_stem_length(rival) != name_stem_length(name) || !may_accompany(rival, name))) {
            return true;
        }
    }
    return false;
}

/* Those named like the photo up to its last dot: "a.CR2", "a.xmp" and "a.jpg.xmp" for "a.jpg". */
static void find_companions(const FolderContext *folder_context, const char *name, Standing *standing) {
    const FileList *names = &folder_context->companions;
    char stem[NAME_MAX + 2];
    snprintf(stem, sizeof stem, "%.*s.", (int)name_stem_length(name), name);
    size_t start = file_list_place(names, stem);
    size_t end = start;
    while (end < names->count && strncmp(names->items[end].path, stem, strlen(stem)) == 0) {
        end++;
    }
    for (size_t i = start; i < end; i++) {
        const char *other = names->items[i].path;
        bool belongs =
            may_accompany(other, name) && !is_of_another_shot(&names->items[start], end - start, other, name);
        if (belongs && standing->companion_count++ < MOST_COMPANIONS) {
            standing->companions[standing->companion_count - 1] =
                hash_companion(folder_context->folder, other);
        }
    }
}

GyreStatus folder_context_inspect(FolderContext *folder_context, const char *path, Standing *standing,
                                  GyreError *error) {
    *standing = standing_of_path(path);
    if (standing->has_no_file) {
        return GYRE_OK;
    }
    standing->is_protected = file_list_covers(&folder_context->scope->keep, path);
    standing->is_out_of_scope = !folders_admit(&folder_context->scope->under, path);
    standing->is_outside = places_reach_only_by_link(folder_context->places, path);
    standing->is_linked = places_have_link_to(folder_context->places, path);
    GyreStatus status = enter_folder(folder_context, path, error);
    if (status == GYRE_OK) {
        find_companions(folder_context, basename(path), standing);
    }
    return status;
}
