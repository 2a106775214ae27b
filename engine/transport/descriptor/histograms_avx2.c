#include <immintrin.h>
#include <stdint.h>

typedef uint8_t Bytes __attribute__((vector_size(32), may_alias));

#define APPLY(operation, a, b) ((Bytes)operation((__m256i)(a), (__m256i)(b)))
#define bytes_min(a, b) APPLY(_mm256_min_epu8, a, b)
#define bytes_max(a, b, least) APPLY(_mm256_max_epu8, a, b)
#define bytes_distance(a, b) APPLY(_mm256_sad_epu8, a, b)
#define bytes_add_saturated(a, b) APPLY(_mm256_adds_epu8, a, b)
#define bytes_look_up(table, indices) APPLY(_mm256_shuffle_epi8, table, indices)
#define bytes_repeat_table(table) ((Bytes)_mm256_broadcastsi128_si256((__m128i)(table)))
#define bytes_at_least(a, b) ((uint64_t)(uint32_t)_mm256_movemask_epi8((__m256i)(bytes_min(a, b) == (b))))
#define bytes_join_tables(tables) ((Bytes)_mm256_set_m128i((__m128i)(tables)[1], (__m128i)(tables)[0]))
#define keys_min(a, b) APPLY(_mm256_min_epu32, a, b)
#define keys_max(a, b) APPLY(_mm256_max_epu32, a, b)

#include "engine/transport/descriptor/encode_loops.h"
#include "engine/transport/descriptor/nearest_loops.h"
#include "engine/transport/descriptor/screen_loops.h"

const HistogramKernels histogram_kernels_avx2 = {encode, find_nearest, sizeof(Layer), sketch_layers, screen};
