#include "engine/duplicates/versions.h"

#include "base/error.h"
#include "base/memory.h"
#include "engine/duplicates/folder_context.h"

#include <stdlib.h>

typedef enum {
    ROLE_NONE,
    ROLE_TWINS,   /* it has several files, and nothing else to be compared with */
    ROLE_COMPARED /* its picture has other versions, or it is a candidate for a version of such a picture */
} Role;

/* By image; NULL when out of memory. */
static uint8_t *find_roles(size_t limit, const FileList *files, const uint32_t *representatives,
                           const CandidatePairs *candidates) {
    uint8_t *roles = array_new_zeroed(limit, 1);
    bool *is_marked = array_new_zeroed(limit, sizeof *is_marked);
    if (roles == NULL || is_marked == NULL) {
        free(roles);
        free(is_marked);
        return NULL;
    }
    for (const FileRecord *file = files->items; files->count > 0 && file < files->items + files->count;
         file++) {
        roles[file->image] = is_marked[file->image] ? ROLE_TWINS : ROLE_NONE;
        is_marked[file->image] = true;
    }

    /* From here on, it marks the representatives of sets with several versions. */
    memset(is_marked, 0, limit * sizeof *is_marked);
    for (size_t image = 1; image < limit; image++) {
        is_marked[representatives[image]] |= representatives[image] != image;
    }
    for (size_t image = 1; image < limit; image++) {
        roles[image] = is_marked[representatives[image]] ? ROLE_COMPARED : roles[image];
    }
    for (size_t i = 0; i < candidates->count; i++) {
        LinkEnds ends = candidates->items[i].ends;
        if (is_marked[representatives[ends.a]] || is_marked[representatives[ends.b]]) {
            roles[ends.a] = roles[ends.b] = ROLE_COMPARED;
        }
    }
    free(is_marked);
    return roles;
}

static GyreStatus place_files(const Collection *collection, const Scope *scope, const FileList *files,
                              const uint8_t *roles, Versions *versions, size_t *count, GyreError *error) {
    FolderContext folder_context = {.scope = scope, .places = &scope->places};
    size_t capacity = 0;
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < files->count; i++) {
        const FileRecord *file = &files->items[i];
        if (roles[file->image] == ROLE_NONE) {
            continue;
        }
        status = array_reserve(&versions->files, &capacity, *count + 1, sizeof(PlacedFile))
                     ? GYRE_OK
                     : FAIL_MEMORY(error);
        if (status == GYRE_OK) {
            versions->files[*count].record = file;
            status = folder_context_inspect(&folder_context, file->path,
                                            &versions->files[(*count)++].standing, error);
        }
        status = status == GYRE_OK ? observer_progress(&collection->index->engine->observer, "looking around",
                                                       i + 1, files->count, error)
                                   : status;
    }
    folder_context_free(&folder_context);
    return status;
}

static int compare_standings(const void *first, const void *second) {
    const PlacedFile *a = first;
    const PlacedFile *b = second;
    return a->record->image != b->record->image ? ORDER(a->record->image, b->record->image)
                                                : standing_compare(&a->standing, &b->standing);
}

static int compare_inodes(const void *first, const void *second) {
    const FileRecord *a = ((const PlacedFile *)first)->record;
    const FileRecord *b = ((const PlacedFile *)second)->record;
    return a->image == b->image && a->stamp.inode != b->stamp.inode ? ORDER(a->stamp.inode, b->stamp.inode)
                                                                    : compare_standings(first, second);
}

size_t placed_files_settle(PlacedFile *files, size_t count) {
    array_sort(files, count, sizeof *files, compare_inodes);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        const FileRecord *file = files[i].record;
        bool is_new = true;
        for (size_t k = kept; is_new && k-- > 0 && files[k].record->image == file->image &&
                              files[k].record->stamp.inode == file->stamp.inode;) {
            is_new = !sightings_are_one_file(&files[k].record->stamp, &file->stamp);
        }
        files[kept] = files[i];
        kept += is_new;
    }
    array_sort(files, kept, sizeof *files, compare_standings);
    return kept;
}

/* Within a picture by content, which makes every later choice the same however the index was built. */
static int compare_versions(const void *first, const void *second) {
    const Version *a = first;
    const Version *b = second;
    return a->representative != b->representative
               ? ORDER(a->representative, b->representative)
               : memcmp(&a->record->hash, &b->record->hash, sizeof(ContentHash));
}

static GyreStatus list_versions(Catalog *catalog, const uint32_t *representatives, const uint8_t *roles,
                                size_t file_count, Versions *versions, GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (size_t start = 0, end = 0; status == GYRE_OK && start < file_count; start = end) {
        ImageId image = versions->files[start].record->image;
        while (end < file_count && versions->files[end].record->image == image) {
            end++;
        }
        Version *version = &versions->items[versions->count++];
        *version = (Version){.image = image,
                             .representative = representatives[image],
                             .files = &versions->files[start],
                             .file_count = end - start};
        status = catalog_record(catalog, image, &version->record, error);
    }
    if (status == GYRE_OK) {
        array_sort(versions->items, versions->count, sizeof(Version), compare_versions);
    }
    for (Version *version = versions->items;
         status == GYRE_OK && versions->count > 0 && version < versions->items + versions->count; version++) {
        versions->by_image[version->image] = version;
        if (roles[version->image] == ROLE_COMPARED) {
            status = catalog_facts(catalog, version->image, &version->facts, error);
        }
    }
    return status;
}

GyreStatus versions_gather(const Collection *collection, const Scope *scope, const FileList *files,
                           const uint32_t *representatives, const CandidatePairs *candidates,
                           Versions *versions, GyreError *error) {
    *versions = (Versions){0};
    size_t limit = catalog_limit(collection->catalog);
    size_t file_count = 0;
    uint8_t *roles = find_roles(limit, files, representatives, candidates);
    GyreStatus status = roles != NULL
                            ? place_files(collection, scope, files, roles, versions, &file_count, error)
                            : FAIL_MEMORY(error);
    if (status == GYRE_OK) {
        file_count = placed_files_settle(versions->files, file_count);
        versions->items = array_new(file_count, sizeof(Version));
        versions->by_image = array_new_zeroed(limit, sizeof(Version *));
        status = versions->items != NULL && versions->by_image != NULL
                     ? list_versions(collection->catalog, representatives, roles, file_count, versions, error)
                     : FAIL_MEMORY(error);
    }
    free(roles);
    return status;
}

void versions_free(Versions *versions) {
    for (size_t i = 0; i < versions->count; i++) {
        facts_free(&versions->items[i].facts);
    }
    free(versions->items);
    free((void *)versions->by_image);
    free(versions->files);
}

size_t versions_end(const Versions *versions, size_t start) {
    size_t end = start;
    while (end < versions->count &&
           versions->items[end].representative == versions->items[start].representative) {
        end++;
    }
    return end;
}
