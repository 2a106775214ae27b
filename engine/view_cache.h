/* The indexed images that were matched lately, kept ready to be matched again. Safe from many threads. */
#ifndef GYRE_ENGINE_VIEW_CACHE_H
#define GYRE_ENGINE_VIEW_CACHE_H

#include "engine/matching/view.h"
#include "index/catalog.h"

typedef struct ViewCache ViewCache;

/* It serves one catalog. NULL when out of memory. */
ViewCache *view_cache_new(Catalog *catalog, CpuLevel level);
void view_cache_delete(ViewCache *cache);

/* An image's features of both kinds, read anew and the caller's own. */
GyreStatus view_cache_read(const ViewCache *cache, ImageId image, ViewUse use, View *view, GyreError *error);

/* The same, shared and only for matching. `*view` is NULL after a failure. */
GyreStatus view_cache_take(ViewCache *cache, ImageId image, const View **view, GyreError *error);

/* For every view that was taken; it accepts NULL. */
void view_cache_give_back(ViewCache *cache, const View *view);

#endif
