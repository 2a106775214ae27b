/* The index as the jobs read it: one consistent view, whatever a writer commits meanwhile. Every call but
 * open and close is safe from many threads. */
#ifndef GYRE_INDEX_CATALOG_H
#define GYRE_INDEX_CATALOG_H

#include "index/decisions.h"
#include "index/keys.h"
#include "index/opaque.h"
#include "index/places.h"
#include "index/readers.h"
#include "index/words/vocabulary.h"

typedef struct Catalog Catalog;

/* A catalog of files alone opens at once, whatever a writer is doing. It cannot score, and it takes every
 * number below its limit for an image's. */
typedef enum { CATALOG_FILES, CATALOG_WORDS } CatalogDepth;

/* The store must outlive the catalog. Images that an unfinished run has not yet put in the inverted file are
 * signed here, so all that is committed can be found. */
GyreStatus catalog_open(const Store *store, CatalogDepth depth, Catalog **result, GyreError *error);
void catalog_close(Catalog *catalog);

CatalogDepth catalog_depth(const Catalog *catalog);
const Totals *catalog_totals(const Catalog *catalog);

/* Every image's number is below this. Not every number below it is an image's. */
size_t catalog_limit(const Catalog *catalog);
bool catalog_has(const Catalog *catalog, size_t image);

/* Writes, for each number below the limit, how well the features' visual words agree with that image's: up to
 * 1 for the same features, near 0 for unrelated ones, and 0 where there is no image. Past `budget`
 * postings it leaves out some of the words, so that a search costs no more in a larger or duller collection.
 */
GyreStatus catalog_score(Catalog *catalog, const Features *features, FeatureKind kind, int words_each,
                         size_t budget, float *scores, GyreError *error);

/* For each number below the limit, 1 over the root of 1 + that image's count of words of this kind. It is 0
 * where there is no image, or no list for the kind. */
const float *catalog_norms(const Catalog *catalog, FeatureKind kind);

enum { CATALOG_SAMPLES = 1024 };

/* Some evenly spaced images; returns how many. */
size_t catalog_sample(const Catalog *catalog, const ImageId **images);

/* Kept until the catalog is closed: about a kilobyte each. */
GyreStatus catalog_record(Catalog *catalog, ImageId image, const ImageRecord **result, GyreError *error);

/* A slot for what a search has worked out about an image, NULL at first. The catalog frees it when it is
 * closed. */
void *_Atomic *catalog_memo(Catalog *catalog, ImageId image);

GyreStatus catalog_features(Catalog *catalog, ImageId image, FeatureKind kind, Features *features,
                            GyreError *error);

/* They are unknown if the index has none. */
GyreStatus catalog_facts(Catalog *catalog, ImageId image, Facts *facts, GyreError *error);

/* Free these also after a failure. */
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

/* Appends every file, by path. */
GyreStatus catalog_all_files(Catalog *catalog, FileList *files, GyreError *error);

/* Kept until the catalog is closed. */
GyreStatus catalog_key(Catalog *catalog, const char *label, const KeyRecord **result, GyreError *error);

/* Appends the views of the label's key. */
GyreStatus catalog_views(Catalog *catalog, const char *label, FileList *files, GyreError *error);

/* For a caller's own reading. It sees what the catalog does. */
Readers *catalog_readers(const Catalog *catalog);

/* `*image` is 0 if none has this content. */
GyreStatus catalog_find_content(Catalog *catalog, const ContentHash *hash, ImageId *image, GyreError *error);

/* Fails, naming the path, if no such file is indexed. */
GyreStatus catalog_find(Catalog *catalog, const char *path, ImageId *image, GyreError *error);

#endif
