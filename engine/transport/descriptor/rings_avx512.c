#include <immintrin.h>
#include <stdint.h>

typedef uint8_t Bytes __attribute__((vector_size(64), may_alias));

#define APPLY(operation, a, b) ((Bytes)operation((__m512i)(a), (__m512i)(b)))
#define bytes_min(a, b) APPLY(_mm512_min_epu8, a, b)
/* Intel's cores have one port for a minimum or maximum of this width, and two for logic. */
#define bytes_max(a, b, least) ((a) ^ (b) ^ (least))
#define bytes_distance(a, b) APPLY(_mm512_sad_epu8, a, b)
#define keys_min(a, b) APPLY(_mm512_min_epu32, a, b)
#define keys_max(a, b) APPLY(_mm512_max_epu32, a, b)

#include "engine/transport/descriptor/encode_loops.h"
#include "engine/transport/descriptor/nearest_loops.h"
#include "engine/transport/descriptor/screen_loops.h"

const RingKernels ring_kernels_avx512 = {encode, find_nearest, screen};
