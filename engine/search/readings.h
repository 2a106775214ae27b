/* One image in each of the readings that it is searched for in. */
#ifndef GYRE_ENGINE_SEARCH_READINGS_H
#define GYRE_ENGINE_SEARCH_READINGS_H

#include "base/packet.h"
#include "engine/matching/view.h"

/* Sets of readings. The plain one is in every set. */
enum { WITH_MIRRORED = 1 << READ_MIRRORED, WITH_NEGATIVE = 1 << READ_NEGATIVE };

typedef struct {
    unsigned set;
    bool owns_plain;
    View views[READINGS];
} Readings;

static inline bool readings_have(const Readings *readings, ViewReading reading) {
    return reading == READ_PLAIN || (readings->set & 1U << reading) != 0;
}

/* Borrows the plain view. Free them also after a failure. */
GyreStatus readings_new(CpuLevel level, const View *plain, unsigned set, Readings *readings,
                        GyreError *error);
void readings_free(Readings *readings);

/* Only the plain features travel, and they arrive FOR_WORDS or FOR_BOTH. Unpacking fails only for want of
 * memory. */
void readings_pack(const Readings *readings, ViewUse use, Packet *packet);
bool readings_unpack(CpuLevel level, Bytes *bytes, Readings *readings);

#endif
