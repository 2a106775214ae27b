#ifndef GYRE_BASE_CPU_H
#define GYRE_BASE_CPU_H

#include <gyre/status.h>

/* CPU_AVX2 includes FMA, BMI2 and POPCNT; CPU_AVX512 is the F, BW, DQ and VL sets. */
typedef enum { CPU_SCALAR, CPU_AVX2, CPU_AVX512, CPU_LEVEL_COUNT } CpuLevel;

/* The highest level that this processor runs. */
CpuLevel cpu_supported_level(void);

/* The supported level, capped by the GYRE_CPU environment variable. Fails on a name that it does not know. */
GyreStatus cpu_choose_level(CpuLevel *level, GyreError *error);

const char *cpu_level_name(CpuLevel level);

#endif
