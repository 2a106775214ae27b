#include <immintrin.h>
#include <stdint.h>

typedef uint8_t Bytes __attribute__((vector_size(64), may_alias));

#define APPLY(operation, a, b) ((Bytes)operation((__m512i)(a), (__m512i)(b)))
#define bytes_min(a, b) APPLY(_mm512_min_epu8, a, b)
/* Intel's cores have one port for a minimum or maximum of this width, and two for logic. */
#define bytes_max(a, b, least) ((a) ^ (b) ^ (least))
#define bytes_distance(a, b) APPLY(_mm512_sad_epu8, a, b)
#define bytes_add_saturated(a, b) APPLY(_mm512_adds_epu8, a, b)
#define bytes_look_up(table, indices) APPLY(_mm512_shuffle_epi8, table, indices)
#define bytes_repeat_table(table) ((Bytes)_mm512_broadcast_i32x4((__m128i)(table)))
#define bytes_at_least(a, b) ((uint64_t)_mm512_cmpge_epu8_mask((__m512i)(a), (__m512i)(b)))
#define JOIN_TWO(tables) _mm256_set_m128i((__m128i)(tables)[1], (__m128i)(tables)[0])
#define bytes_join_tables(tables)                                                                            \
    ((Bytes)_mm512_inserti64x4(_mm512_castsi256_si512(JOIN_TWO(tables)), JOIN_TWO((tables) + 2), 1))
#define keys_min(a, b) APPLY(_mm512_min_epu32, a, b)
#define keys_max(a, b) APPLY(_mm512_max_epu32, a, b)

#include "engine/transport/descriptor/encode_loops.h"
#include "engine/transport/descriptor/nearest_loops.h"
#include "engine/transport/descriptor/screen_loops.h"

const HistogramKernels histogram_kernels_avx512 = {encode, find_nearest, sizeof(Layer), sketch_layers,
                                                   screen};
