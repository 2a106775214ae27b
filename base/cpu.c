#include "base/cpu.h"

#include "base/error.h"

#include <stdlib.h>
#include <strings.h>

CpuLevel cpu_supported_level(void) {
#ifdef GYRE_X86
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") ||
        !__builtin_cpu_supports("bmi2") || !__builtin_cpu_supports("popcnt")) {
        return CPU_SCALAR;
    }
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl")) {
        return CPU_AVX512;
    }
    return CPU_AVX2;
#else
    return CPU_SCALAR;
#endif
}

GyreStatus cpu_choose_level(CpuLevel *level, GyreError *error) {
    *level = cpu_supported_level();
    const char *name = getenv("GYRE_CPU");
    if (name == NULL || name[0] == '\0') {
        return GYRE_OK;
    }

    for (CpuLevel cap = CPU_SCALAR; cap < CPU_LEVEL_COUNT; cap++) {
        if (strcasecmp(name, cpu_level_name(cap)) == 0) {
            *level = cap < *level ? cap : *level;
            return GYRE_OK;
        }
    }
    return FAIL(error, GYRE_ERROR_ARGUMENT,
                "GYRE_CPU is '%s', which is no vector level; set it to scalar, avx2 or avx512, or unset it",
                name);
}

const char *cpu_level_name(CpuLevel level) {
    static const char *const names[CPU_LEVEL_COUNT] = {"scalar", "avx2", "avx512"};
    return names[level];
}
