#ifndef GYRE_BASE_NUMBERS_H
#define GYRE_BASE_NUMBERS_H

#include <stddef.h>
#include <stdint.h>

static inline int min_int(int a, int b) {
    return a < b ? a : b;
}

static inline int max_int(int a, int b) {
    return a > b ? a : b;
}

static inline int clamp_int(int value, int low, int high) {
    return min_int(max_int(value, low), high);
}

/* The compiler fits twice as many of these in a vector. */
static inline int16_t clamp_int16(int16_t value, int16_t low, int16_t high) {
    value = (int16_t)(value > low ? value : low);
    return (int16_t)(value < high ? value : high);
}

static inline size_t min_size(size_t a, size_t b) {
    return a < b ? a : b;
}

static inline size_t max_size(size_t a, size_t b) {
    return a > b ? a : b;
}

/* Unlike fminf and fmaxf these make no promise about NaN, so each is one vector instruction. */
static inline float min_float(float a, float b) {
    return a < b ? a : b;
}

static inline float max_float(float a, float b) {
    return a > b ? a : b;
}

#endif
