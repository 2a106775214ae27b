#include <immintrin.h>
#include <stdint.h>

typedef uint8_t Bytes __attribute__((vector_size(32), may_alias));

#define APPLY(operation, a, b) ((Bytes)operation((__m256i)(a), (__m256i)(b)))
#define bytes_min(a, b) APPLY(_mm256_min_epu8, a, b)
#define bytes_max(a, b, least) APPLY(_mm256_max_epu8, a, b)
#define bytes_distance(a, b) APPLY(_mm256_sad_epu8, a, b)
#define keys_min(a, b) APPLY(_mm256_min_epu32, a, b)
#define keys_max(a, b) APPLY(_mm256_max_epu32, a, b)

#include "engine/transport/descriptor/encode_loops.h"
#include "engine/transport/descriptor/nearest_loops.h"
#include "engine/transport/descriptor/screen_loops.h"

const RingKernels ring_kernels_avx2 = {encode, find_nearest, screen};
