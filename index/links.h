/* What a job has found out about pairs of images, kept so that its next run does only the new work. All of it
 * is derived: whatever is damaged, or was found with other settings, is simply found again. */
#ifndef GYRE_INDEX_LINKS_H
#define GYRE_INDEX_LINKS_H

#include "index/catalog.h"

typedef struct {
    ImageId a, b;
} LinkEnds;

typedef struct {
    const char *job;
    int64_t settings; /* a checksum of all that the findings depend on */
    size_t finding_size;
    ImageId last_image; /* the job has searched for every image up to this one */

    size_t count;
    LinkEnds *ends;
    char *findings;

    size_t saved_count;
    ImageId saved_last_image;
    ImageId last_settled; /* as the catalog has it */
    size_t ends_capacity, findings_capacity;
    uint32_t *slots; /* a hash table of places + 1 */
    size_t slot_count;
} Links;

/* `links` comes with its first three fields set, and the rest zero. Free it also after a failure. */
GyreStatus links_load(Catalog *catalog, Links *links, GyreError *error);
void links_free(Links *links);

static inline void *links_finding(const Links *links, size_t place) {
    return links->findings + place * links->finding_size;
}

/* NULL if there is none. The order of the ends counts. */
void *links_find(const Links *links, LinkEnds ends);

/* Does nothing if there is one already. A finding must have no padding. */
GyreStatus links_add(Links *links, LinkEnds ends, const void *finding, GyreError *error);

/* Stores what is new, if the index is open for writing and nobody else is at it. */
GyreStatus links_save(Store *store, Links *links, GyreError *error);

GyreStatus links_audit(Database *database, GyreError *error);

#endif
