#include "engine/view_cache.h"

#include "base/error.h"
#include "base/memory.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* Room for what a query and its expansion match, over 300 photos. Views in use may go beyond it. */
enum { MOST_BYTES = 120 << 20, MOST_ENTRIES = 512 };

typedef struct {
    View view; /* first, so that its address is the entry's */
    int users; /* the cache is one of them while it lists the entry */
} Entry;

typedef struct {
    ImageId image;
    Entry *entry;
} Listing;

struct ViewCache {
    Catalog *catalog;
    CpuLevel level;
    pthread_mutex_t mutex;
    size_t bytes, count;
    Listing listings[MOST_ENTRIES]; /* the one that was used last comes first */
};

ViewCache *view_cache_new(Catalog *catalog, CpuLevel level) {
    ViewCache *cache = malloc(sizeof *cache);
    if (cache != NULL) {
        *cache = (ViewCache){.catalog = catalog, .level = level, .mutex = PTHREAD_MUTEX_INITIALIZER};
    }
    return cache;
}

static size_t entry_bytes(const Entry *entry) {
    const View *view = &entry->view;
    return (size_t)view->features.count * (sizeof(Keypoint) + sizeof(Histograms)) +
           screen_bytes(view->screens[FEATURES_ORIENTED]) + screen_bytes(view->screens[FEATURES_UPRIGHT]);
}

static void release(Entry *entry) {
    if (--entry->users == 0) {
        view_free(&entry->view);
        free(entry);
    }
}

static void drop_oldest(ViewCache *cache) {
    Entry *entry = cache->listings[--cache->count].entry;
    cache->bytes -= entry_bytes(entry);
    release(entry);
}

void view_cache_delete(ViewCache *cache) {
    while (cache != NULL && cache->count > 0) {
        drop_oldest(cache);
    }
    free(cache);
}

static void move_to_front(ViewCache *cache, size_t place, Listing listing) {
    memmove(cache->listings + 1, cache->listings, place * sizeof listing);
    cache->listings[0] = listing;
}

static Entry *take_listed(ViewCache *cache, ImageId image) {
    pthread_mutex_lock(&cache->mutex);
    Entry *entry = NULL;
    for (size_t place = 0; entry == NULL && place < cache->count; place++) {
        if (cache->listings[place].image == image) {
            entry = cache->listings[place].entry;
            entry->users++;
            move_to_front(cache, place, cache->listings[place]);
        }
    }
    pthread_mutex_unlock(&cache->mutex);
    return entry;
}

/* Two threads may have read one image at once. Then the earlier listing is never found again, and ages out.
 */
static void list(ViewCache *cache, ImageId image, Entry *entry) {
    pthread_mutex_lock(&cache->mutex);
    cache->bytes += entry_bytes(entry);
    while (cache->count > 0 && (cache->count == MOST_ENTRIES || cache->bytes > MOST_BYTES)) {
        drop_oldest(cache);
    }
    entry->users++;
    move_to_front(cache, cache->count++, (Listing){image, entry});
    pthread_mutex_unlock(&cache->mutex);
}

GyreStatus view_cache_read(const ViewCache *cache, ImageId image, ViewUse use, View *view, GyreError *error) {
    *view = (View){0};
    Features oriented;
    Features upright = {0};
    GyreStatus status = catalog_features(cache->catalog, image, FEATURES_ORIENTED, &oriented, error);
    if (status == GYRE_OK) {
        status = catalog_features(cache->catalog, image, FEATURES_UPRIGHT, &upright, error);
    }
    if (status != GYRE_OK) {
        features_free(&oriented);
        return status;
    }
    return view_of_kinds(cache->level, &oriented, &upright, use, view, error);
}

GyreStatus view_cache_take(ViewCache *cache, ImageId image, const View **view, GyreError *error) {
    *view = NULL;
    Entry *entry = take_listed(cache, image);
    if (entry == NULL) {
        entry = malloc(sizeof *entry);
        if (entry == NULL) {
            return FAIL_MEMORY(error);
        }
        entry->users = 1;
        GyreStatus status = view_cache_read(cache, image, FOR_MATCHING, &entry->view, error);
        status = status == GYRE_OK ? view_add_screens(cache->level, &entry->view, error) : status;
        if (status != GYRE_OK) {
            release(entry);
            return status;
        }
        list(cache, image, entry);
    }
    *view = &entry->view;
    return GYRE_OK;
}

void view_cache_give_back(ViewCache *cache, const View *view) {
    if (view != NULL) {
        pthread_mutex_lock(&cache->mutex);
        release((Entry *)view);
        pthread_mutex_unlock(&cache->mutex);
    }
}
