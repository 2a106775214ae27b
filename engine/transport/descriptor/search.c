#include "engine/transport/descriptor/search.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

/* With fewer targets, pricing them all is as quick as the screen and its finalists. */
enum { FEWEST_SCREENED = SCREEN_PLACES };

/* A query is screened against the targets that are nearest to it in polarity: this share of them, and at
 * least this many layers. Those hold 98% of the true matches between very different views. */
static const double WINDOW_SHARE = 0.5;
enum { LEAST_WINDOW = 4 };

enum { POLARITIES = 256 };

/* How far the gradients of the four middle cells point outward: high for a dark blob, and low for a light
 * one. No other one number of a descriptor differs as much between features and as little between views. */
static uint8_t polarity_of(const Histograms *histograms) {
    enum { TOP_LEFT = 5, TOP_RIGHT = 6, BOTTOM_LEFT = 9, BOTTOM_RIGHT = 10 };
    /* Square waves over the running sums, which find mass that points along each diagonal. */
    static const int DOWN_RIGHT[CELL_BINS - 1] = {0, 1, 1, 1, 0, -1, -1};
    static const int DOWN_LEFT[CELL_BINS - 1] = {-1, -1, 0, 1, 1, 1, 0};
    int outward = 0;
#pragma GCC unroll 7
    for (int bin = 0; bin < CELL_BINS - 1; bin++) {
        const int8_t *sums = histograms->sums[bin];
        outward += DOWN_RIGHT[bin] * (sums[BOTTOM_RIGHT] - sums[TOP_LEFT]) +
                   DOWN_LEFT[bin] * (sums[BOTTOM_LEFT] - sums[TOP_RIGHT]);
    }
    return (uint8_t)clamp_int(POLARITIES / 2 + outward / 4, 0, POLARITIES - 1);
}

typedef struct {
    uint32_t *order;
    uint32_t starts[POLARITIES + 1]; /* of each polarity in that order, and then the count */
} Sorted;

struct Screen {
    const HistogramKernels *kernels;
    Sorted sorted;
    Layers layers;
};

/* The order gets room for whole layers. */
static bool sort_by_polarity(const Histograms *histograms, size_t count, Sorted *sorted) {
    *sorted = (Sorted){.order = array_new(count + SCREEN_PLACES, sizeof(uint32_t))};
    uint8_t *polarities = array_new(count, 1);
    if (sorted->order == NULL || polarities == NULL) {
        free(polarities);
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        polarities[i] = polarity_of(&histograms[i]);
        sorted->starts[polarities[i]]++;
    }
    for (int polarity = 1; polarity <= POLARITIES; polarity++) {
        sorted->starts[polarity] += sorted->starts[polarity - 1];
    }
    for (size_t i = count; i-- > 0;) {
        sorted->order[--sorted->starts[polarities[i]]] = (uint32_t)i;
    }
    free(polarities);
    return true;
}

bool screen_new(CpuLevel level, const Histograms *targets, size_t count, Screen **result) {
    *result = NULL;
    if (count < FEWEST_SCREENED) {
        return true;
    }
    Screen *screen = calloc(1, sizeof *screen);
    if (screen == NULL) {
        return false;
    }
    size_t layer_count = (count + SCREEN_PLACES - 1) / SCREEN_PLACES;
    bool is_sorted = sort_by_polarity(targets, count, &screen->sorted);
    screen->kernels = histogram_kernels(level);
    screen->layers = (Layers){targets, screen->sorted.order, layer_count,
                              array_new(layer_count, screen->kernels->layer_bytes)};
    if (!is_sorted || screen->layers.sketches == NULL) {
        screen_delete(screen);
        return false;
    }
    /* The last layer is filled up from the one before, which every window with it has too. */
    for (size_t i = count; i < layer_count * SCREEN_PLACES; i++) {
        screen->sorted.order[i] = screen->sorted.order[i - SCREEN_PLACES];
    }
    screen->kernels->sketch_layers(&screen->layers);
    *result = screen;
    return true;
}

void screen_delete(Screen *screen) {
    if (screen != NULL) {
        free(screen->sorted.order);
        free(screen->layers.sketches);
        free(screen);
    }
}

size_t screen_bytes(const Screen *screen) {
    return screen == NULL ? 0
                          : screen->layers.layer_count *
                                (screen->kernels->layer_bytes + SCREEN_PLACES * sizeof(uint32_t));
}

/* In layers, as is the next. */
static size_t window_size(const Screen *screen) {
    size_t wanted = (size_t)lround(WINDOW_SHARE * screen->sorted.starts[POLARITIES] / SCREEN_PLACES);
    return min_size(max_size(wanted, LEAST_WINDOW), screen->layers.layer_count);
}

static size_t window_start(const Screen *screen, size_t window, int polarity) {
    int middle = (int)(screen->sorted.starts[polarity] + screen->sorted.starts[polarity + 1]) / 2;
    int start = (middle - (int)(window - 1) * SCREEN_PLACES / 2) / SCREEN_PLACES;
    return (size_t)clamp_int(start, 0, (int)(screen->layers.layer_count - window));
}

static Layers layers_between(const Screen *screen, size_t first, size_t end) {
    const Layers *all = &screen->layers;
    return (Layers){all->targets, all->order + first * SCREEN_PLACES, end - first,
                    all->sketches + first * screen->kernels->layer_bytes};
}

/* Queries with one window go together. A long window is screened in even shares, and each has its finalists.
 */
static bool search_screened(const Screen *screen, const Histograms *queries, size_t count, Nearest *nearest) {
    Sorted sorted;
    bool is_sorted = sort_by_polarity(queries, count, &sorted);
    size_t window = window_size(screen);
    size_t shares = (window + MOST_LAYERS - 1) / MOST_LAYERS;
    memset(nearest, 0xff, count * sizeof *nearest);
    for (int low = 0, high = 0; is_sorted && low < POLARITIES; low = high) {
        size_t start = window_start(screen, window, low);
        while (high < POLARITIES && window_start(screen, window, high) == start) {
            high++;
        }
        for (size_t share = 0; share < shares; share++) {
            Layers layers = layers_between(screen, start + window * share / shares,
                                           start + window * (share + 1) / shares);
            screen->kernels->screen(queries, sorted.order + sorted.starts[low],
                                    sorted.starts[high] - sorted.starts[low], &layers, nearest);
        }
    }
    free(sorted.order);
    return is_sorted;
}

static bool search_all(CpuLevel level, const Histograms *queries, size_t count, HistogramTargets targets,
                       Nearest *nearest) {
    HistogramBlock *blocks = array_new(histogram_block_count(targets.count), sizeof *blocks);
    if (blocks == NULL) {
        return false;
    }
    histograms_to_blocks(targets.histograms, targets.count, blocks);
    histogram_kernels(level)->find_nearest(queries, count, blocks, histogram_block_count(targets.count),
                                           nearest);
    free(blocks);
    return true;
}

bool histograms_search(CpuLevel level, HistogramSearch search, const Histograms *queries, size_t count,
                       HistogramTargets targets, Nearest *nearest) {
    if (search == SEARCH_EXHAUSTIVE || targets.count < FEWEST_SCREENED) {
        return search_all(level, queries, count, targets, nearest);
    }
    Screen *own = NULL;
    bool is_done = (targets.screen != NULL || screen_new(level, targets.histograms, targets.count, &own)) &&
                   search_screened(targets.screen != NULL ? targets.screen : own, queries, count, nearest);
    screen_delete(own);
    return is_done;
}
