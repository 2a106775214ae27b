/* One or more indexes as the jobs read them: one consistent view, whatever a writer commits meanwhile. Each
 * index file, be it a shard or not, is a part of it, and the images of all parts are numbered as one. Every
 * call but open and close is safe from many threads. */
#ifndef GYRE_INDEX_CATALOG_H
#define GYRE_INDEX_CATALOG_H

#include "index/decisions.h"
#include "index/inverted/inverted_file.h"
#include "index/keys.h"
#include "index/opaque.h"
#include "index/places.h"

typedef struct Catalog Catalog;

/* A catalog of files alone opens at once, whatever a writer is doing. It has no inverted files, and it takes
 * every number in a part's range for an image's. */
typedef enum { CATALOG_FILES, CATALOG_WORDS } CatalogDepth;

typedef struct {
    Store *const *indexes; /* the first is the main one; they must outlive the catalog */
    size_t index_count;
    CatalogDepth depth;
    int rank, rank_count; /* of this process, among those that share the work */
} CatalogScope;

GyreStatus catalog_open(const CatalogScope *scope, Catalog **result, GyreError *error);
void catalog_close(Catalog *catalog);

CatalogDepth catalog_depth(const Catalog *catalog);
size_t catalog_index_count(const Catalog *catalog);

/* Its revision is the sum of the indexes' own. */
const Totals *catalog_totals(const Catalog *catalog);

/* Every image's number is below this. Not every number below it is an image's. */
size_t catalog_limit(const Catalog *catalog);
bool catalog_has(const Catalog *catalog, size_t image);

/* The number that callers get for an image, which stays when other images come and go; and back, or 0. */
uint64_t catalog_public_number(const Catalog *catalog, ImageId image);
ImageId catalog_image_of(const Catalog *catalog, uint64_t public_number);

/* The image that the part's file calls n is `first` + n * `stride` in the catalog. */
typedef struct {
    size_t number; /* its place among the parts */
    bool is_shard;
    ImageId first, stride;
    int64_t image_count, index_image_count; /* its own, and those of all parts of its index */
    InvertedFile *inverted_file;
    size_t rank; /* if the catalog is spread: the only one that can score with it */
} CatalogPart;

size_t catalog_part_count(const Catalog *catalog);
const CatalogPart *catalog_part(const Catalog *catalog, size_t part);
const CatalogPart *catalog_part_of(const Catalog *catalog, ImageId image);

/* Whether the main index has shards, which are dealt out among several ranks. */
bool catalog_is_spread(const Catalog *catalog);

/* For findings that are stored by the numbers of images: a value that changes when a manifest's are void, and
 * the last number up to which no image can appear in a shard. */
int64_t catalog_numbering(const Catalog *catalog);
GyreStatus catalog_last_settled(Catalog *catalog, ImageId *image, GyreError *error);

/* Kept until the catalog is closed: about a kilobyte each. */
GyreStatus catalog_record(Catalog *catalog, ImageId image, const ImageRecord **result, GyreError *error);

/* A slot for what a search has worked out about an image, NULL at first. The catalog frees it when it is
 * closed. */
void *_Atomic *catalog_memo(Catalog *catalog, ImageId image);

GyreStatus catalog_features(Catalog *catalog, ImageId image, FeatureKind kind, Features *features,
                            GyreError *error);

/* They are unknown if the index has none. */
GyreStatus catalog_facts(Catalog *catalog, ImageId image, Facts *facts, GyreError *error);

/* These are the main index's. Free them also after a failure. */
GyreStatus catalog_places(Catalog *catalog, Places *places, GyreError *error);
GyreStatus catalog_opaque_files(Catalog *catalog, OpaqueFiles *files, GyreError *error);
GyreStatus catalog_decisions(Catalog *catalog, Decisions *decisions, GyreError *error);

/* A JPEG; the caller frees it. */
GyreStatus catalog_thumbnail(Catalog *catalog, ImageId image, uint8_t **bytes, size_t *size,
                             GyreError *error);

/* The same, decoded. */
GyreStatus catalog_picture(Catalog *catalog, ImageId image, Picture *picture, GyreError *error);

/* Appends the files with this content, by path. */
GyreStatus catalog_files(Catalog *catalog, ImageId image, FileList *files, GyreError *error);

/* Every file, by path. One that several indexes have comes once. */
GyreStatus catalog_all_files(Catalog *catalog, FileList *files, GyreError *error);

/* Appends the files of images at or under a path. */
GyreStatus catalog_files_within(Catalog *catalog, const char *path, FileList *files, GyreError *error);

/* Of a view. Kept until the catalog is closed. */
GyreStatus catalog_key(Catalog *catalog, const FileRecord *view, const KeyRecord **result, GyreError *error);

/* Appends the views of the label's key. */
GyreStatus catalog_views(Catalog *catalog, const char *label, FileList *files, GyreError *error);

/* For a caller's own reading of the main index's file. It sees what the catalog does. */
Readers *catalog_readers(const Catalog *catalog);

/* `*image` is 0 if none has this content. */
GyreStatus catalog_find_content(Catalog *catalog, const ContentHash *hash, ImageId *image, GyreError *error);

/* Fails, naming the path, if no such file is indexed. */
GyreStatus catalog_find(Catalog *catalog, const char *path, ImageId *image, GyreError *error);

#endif
