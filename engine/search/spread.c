#include "engine/search/spread.h"

#include "base/ranking.h"

#include <math.h>

Spread spread_of(const float *scores, size_t count, float least_spread) {
    if (count == 0) {
        return (Spread){0, least_spread};
    }
    Ranked ranking[SPREAD_SAMPLES];
    for (size_t i = 0; i < count; i++) {
        ranking[i] = (Ranked){scores[i], (uint32_t)i};
    }
    ranking_sort(ranking, count, count);
    /* In a normal distribution the quartiles are 1.35 standard deviations apart. */
    float spread = (ranking[count / 4].score - ranking[count * 3 / 4].score) / 1.35F;
    return (Spread){ranking[count / 2].score, fmaxf(spread, least_spread)};
}
