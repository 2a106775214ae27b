#include "extract/sift/budget.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/ranking.h"

#include <math.h>
#include <stdlib.h>

enum { GRID_SIDE = 8 };

/* Large keypoints survive shrinking and blur, and so are found again more often than their contrast suggests.
 */
static const float SCALE_POWER = 0.5F;

/* The n-th best site of a grid cell counts as (n + CROWD_FREE) ^ -CROWD_POWER. */
static const float CROWD_POWER = 0.5F;
static const float CROWD_FREE = 4;

static void discount_crowds(const Sites *sites, int width, int height, Ranked *ranking) {
    int taken[GRID_SIDE][GRID_SIDE] = {0};
    for (size_t i = 0; i < sites->count; i++) {
        const Site *site = &sites->items[ranking[i].item];
        int column = clamp_int((int)(site->x * GRID_SIDE / (float)width), 0, GRID_SIDE - 1);
        int row = clamp_int((int)(site->y * GRID_SIDE / (float)height), 0, GRID_SIDE - 1);
        ranking[i].score *= powf((float)taken[row][column]++ + CROWD_FREE, -CROWD_POWER);
    }
}

bool budget_choose(Sites *sites, int width, int height, size_t wanted) {
    wanted = min_size(wanted, sites->count);
    Ranked *ranking = array_new(sites->count, sizeof *ranking);
    Site *chosen = array_new(wanted, sizeof *chosen);
    if (ranking == NULL || chosen == NULL) {
        free(ranking);
        free(chosen);
        return false;
    }

    for (size_t i = 0; i < sites->count; i++) {
        ranking[i] =
            (Ranked){sites->items[i].contrast * powf(sites->items[i].sigma, SCALE_POWER), (uint32_t)i};
    }
    ranking_sort(ranking, sites->count, sites->count);
    discount_crowds(sites, width, height, ranking);
    ranking_sort(ranking, sites->count, wanted);

    for (size_t i = 0; i < wanted; i++) {
        chosen[i] = sites->items[ranking[i].item];
    }
    free(ranking);
    free(sites->items);
    *sites = (Sites){chosen, wanted, wanted};
    return true;
}
