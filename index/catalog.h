/* The index as the jobs read it: one consistent view, whatever a writer commits meanwhile. Every call but
 * open and close is safe from many threads. Images are numbered from 0 in the order of their content hashes,
 * so the numbers do not depend on how the index was built. */
#ifndef GYRE_INDEX_CATALOG_H
#define GYRE_INDEX_CATALOG_H

#include "extract/colour.h"
#include "index/words/vocabulary.h"

typedef struct Store Store;
typedef struct Catalog Catalog;

typedef struct {
    int width, height;
    int quality;
    int word_count; /* the length of its signature; 0 too when it is not in the inverted file yet */
    Colour colour;
} CatalogImage;

typedef struct {
    char *path; /* absolute */
    uint64_t size;
    uint64_t device, inode;
} CatalogFile;

/* The images that have one word. */
typedef struct {
    size_t count;
    const uint32_t *images;
    const Code *codes;
} Postings;

/* The store must outlive the catalog, and is not to be written through meanwhile. */
GyreStatus catalog_open(Store *store, CpuLevel level, Catalog **catalog, GyreError *error);
void catalog_close(Catalog *catalog);

size_t catalog_count(const Catalog *catalog);
const CatalogImage *catalog_image(const Catalog *catalog, size_t image);

/* NULL if none is trained yet. */
const Vocabulary *catalog_vocabulary(const Catalog *catalog);

/* Read when first asked for, then kept, with no lock on the way to them, until the catalog is closed. */
GyreStatus catalog_postings(Catalog *catalog, uint32_t word, Postings *postings, GyreError *error);

GyreStatus catalog_features(Catalog *catalog, size_t image, Features *features, GyreError *error);

/* A JPEG; the caller frees it. */
GyreStatus catalog_thumbnail(Catalog *catalog, size_t image, uint8_t **bytes, size_t *size, GyreError *error);

/* The one or more files with this content, by path. Kept until the catalog is closed. */
GyreStatus catalog_files(Catalog *catalog, size_t image, const CatalogFile **files, size_t *count,
                         GyreError *error);

#endif
