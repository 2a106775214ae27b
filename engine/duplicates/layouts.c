#include "engine/duplicates/layouts.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/random.h"

#include <math.h>
#include <stdlib.h>

enum {
    /* Locality-sensitive hashing: the images are sorted by several random keys, and each is compared with its
       neighbours in each order. A key has as many bits as a float holds exactly. */
    SORTINGS = 6,
    KEY_BITS = 24,
    NEIGHBOURS = 4,
    /* With this many features an image finds its turned copies by its words. */
    ENOUGH_FEATURES = 150
};

/* A layout is coarse, so unrelated pictures correlate well too. Only a nearly equal one is a candidate. */
static const float LEAST_CORRELATION = 0.97F;

/* The weight of the mean level beside the pattern, which is all that tells flat images apart. */
static const float LEVEL_WEIGHT = 1.0F / 16;

/* The pattern less its mean, and then two numbers for the mean, at unit length. */
enum { SHAPE_SIZE = LAYOUT_SIZE + 8 };

/* Where the layout cannot tell, as for a plain sky, these break the tie: the pose that keeps the aspect ratio
 * wins, and then the one that turns least. */
static const float ASPECT_PENALTY = 1e-3F;
static const float POSE_PENALTY = 1e-4F;

typedef struct {
    float values[SHAPE_SIZE];
} Shape;

static float dot(const Shape *a, const Shape *b) {
    float sums[8] = {0};
    for (int i = 0; i < SHAPE_SIZE; i += 8) {
        for (int k = 0; k < 8; k++) {
            sums[k] += a->values[i + k] * b->values[i + k];
        }
    }
    return sums[0] + sums[1] + sums[2] + sums[3] + sums[4] + sums[5] + sums[6] + sums[7];
}

static Shape shape_of(const ImageRecord *record, int pose) {
    Shape shape = {{0}};
    float mean = 0;
    for (int cell = 0; cell < LAYOUT_SIZE; cell++) {
        mean += (float)record->colour.layout[cell] / (256 * LAYOUT_SIZE);
    }
    for (int cell = 0; cell < LAYOUT_SIZE; cell++) {
        int x = (pose & 1) != 0 ? LAYOUT_SIDE - 1 - cell % LAYOUT_SIDE : cell % LAYOUT_SIDE;
        int y = (pose & 2) != 0 ? LAYOUT_SIDE - 1 - cell / LAYOUT_SIDE : cell / LAYOUT_SIDE;
        shape.values[(pose & 4) != 0 ? x * LAYOUT_SIDE + y : y * LAYOUT_SIDE + x] =
            (float)record->colour.layout[cell] / 256 - mean;
    }
    shape.values[LAYOUT_SIZE] = 256 * LEVEL_WEIGHT * cosf(mean / 48);
    shape.values[LAYOUT_SIZE + 1] = 256 * LEVEL_WEIGHT * sinf(mean / 48);

    float factor = 1 / sqrtf(dot(&shape, &shape));
    for (int i = 0; i < SHAPE_SIZE; i++) {
        shape.values[i] *= factor;
    }
    return shape;
}

int layouts_find_pose(const ImageRecord *first, const ImageRecord *second) {
    Shape target = shape_of(second, 0);
    double aspects = log((double)first->width / first->height) * log((double)second->width / second->height);
    float best = LEAST_CORRELATION;
    int best_pose = -1;
    for (int pose = 0; pose < POSE_COUNT; pose++) {
        Shape shape = shape_of(first, pose);
        float score = dot(&shape, &target) - POSE_PENALTY * (float)pose -
                      (((pose & 4) != 0) != (aspects < 0) ? ASPECT_PENALTY : 0);
        best_pose = score > best ? pose : best_pose;
        best = fmaxf(best, score);
    }
    return best_pose;
}

Matrix layouts_pose_map(const ImageRecord *first, const ImageRecord *second, int pose) {
    Matrix map = matrix_resizing(first->width, first->height, 1, 1);
    map = matrix_then(map, matrix_scaling((pose & 1) != 0 ? -1 : 1, (pose & 2) != 0 ? -1 : 1, 0, 0));
    if ((pose & 4) != 0) {
        map = matrix_then(map, (Matrix){{0, 1, 0, 1, 0, 0, 0, 0, 1}});
    }
    return matrix_then(map, matrix_resizing(1, 1, second->width, second->height));
}

typedef struct {
    ImageId image;
    int pose;
    const ImageRecord *record;
    float keys[SORTINGS];
} Entry;

typedef struct {
    Entry *items;
    size_t count, capacity;
    Shape directions[SORTINGS][KEY_BITS];
} Entries;

/* Each bit is the side of a random plane that the shape lies on, so like shapes begin alike. */
static GyreStatus add_entry(Entries *entries, Entry entry, GyreError *error) {
    Shape shape = shape_of(entry.record, entry.pose);
    for (int sorting = 0; sorting < SORTINGS; sorting++) {
        for (int bit = 0; bit < KEY_BITS; bit++) {
            entry.keys[sorting] =
                2 * entry.keys[sorting] + (float)(dot(&shape, &entries->directions[sorting][bit]) > 0);
        }
    }
    if (!array_reserve(&entries->items, &entries->capacity, entries->count + 1, sizeof entry)) {
        return FAIL_MEMORY(error);
    }
    entries->items[entries->count++] = entry;
    return GYRE_OK;
}

static GyreStatus list_entries(const Collection *collection, Entries *entries, GyreError *error) {
    Random random = {0};
    for (int i = 0; i < SORTINGS * KEY_BITS * SHAPE_SIZE; i++) {
        entries->directions[i / SHAPE_SIZE / KEY_BITS][i / SHAPE_SIZE % KEY_BITS].values[i % SHAPE_SIZE] =
            (float)random_unit(&random) - 0.5F;
    }
    GyreStatus status = GYRE_OK;
    for (ImageId image = 1; status == GYRE_OK && image < catalog_limit(collection->catalog); image++) {
        const ImageRecord *record = NULL;
        status = catalog_has(collection->catalog, image)
                     ? catalog_record(collection->catalog, image, &record, error)
                     : GYRE_OK;
        int poses = record == NULL ? 0 : record->feature_count < ENOUGH_FEATURES ? POSE_COUNT : 1;
        for (int pose = 0; status == GYRE_OK && pose < poses; pose++) {
            status = add_entry(entries, (Entry){image, pose, record, {0}}, error);
        }
    }
    return status;
}

static GyreStatus pair_neighbours(const Entries *entries, const Ranked *order, CandidatePairs *candidates,
                                  GyreError *error) {
    Shape shapes[NEIGHBOURS + 1];
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < entries->count; i++) {
        const Entry *entry = &entries->items[order[i].item];
        Shape *shape = &shapes[i % COUNT_OF(shapes)];
        *shape = shape_of(entry->record, entry->pose);
        for (size_t back = 1; status == GYRE_OK && back <= NEIGHBOURS && back <= i; back++) {
            ImageId other = entries->items[order[i - back].item].image;
            float correlation = dot(shape, &shapes[(i - back) % COUNT_OF(shapes)]);
            if (other != entry->image && correlation > LEAST_CORRELATION) {
                status = candidates_append(candidates, entry->image, other, correlation, error);
            }
        }
    }
    return status;
}

GyreStatus layouts_find_candidates(const Collection *collection, CandidatePairs *candidates,
                                   GyreError *error) {
    Entries entries = {0};
    GyreStatus status = list_entries(collection, &entries, error);
    Ranked *order = array_new(entries.count, sizeof *order);
    status = order != NULL ? status : FAIL_MEMORY(error);
    for (int sorting = 0; status == GYRE_OK && sorting < SORTINGS; sorting++) {
        for (size_t i = 0; i < entries.count; i++) {
            order[i] = (Ranked){entries.items[i].keys[sorting], (uint32_t)i};
        }
        ranking_sort(order, entries.count, entries.count);
        status = pair_neighbours(&entries, order, candidates, error);
        candidates_sort(candidates);
        if (status == GYRE_OK) {
            status = observer_progress(&collection->index->engine->observer, "sorting", sorting + 1, SORTINGS,
                                       error);
        }
    }
    free(order);
    free(entries.items);
    return status;
}

GyreStatus layouts_rank(const Collection *collection, const ImageRecord *record, Ranked *ranking,
                        size_t *count, GyreError *error) {
    Shape shapes[POSE_COUNT];
    for (int pose = 0; pose < POSE_COUNT; pose++) {
        shapes[pose] = shape_of(record, pose);
    }
    *count = 0;
    GyreStatus status = GYRE_OK;
    for (ImageId image = 1; status == GYRE_OK && image < catalog_limit(collection->catalog); image++) {
        const ImageRecord *other = NULL;
        status = catalog_has(collection->catalog, image)
                     ? catalog_record(collection->catalog, image, &other, error)
                     : GYRE_OK;
        if (other == NULL) {
            continue;
        }
        Shape shape = shape_of(other, 0);
        float best = 0;
        for (int pose = 0; pose < POSE_COUNT; pose++) {
            best = fmaxf(best, dot(&shapes[pose], &shape));
        }
        ranking[*count] = (Ranked){best, image};
        *count += best > LEAST_CORRELATION;
    }
    ranking_sort(ranking, *count, *count);
    return status;
}
