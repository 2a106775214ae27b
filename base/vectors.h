/* For kernels that are written with the compiler's own small vectors, which every level shuffles cheaply. */
#ifndef GYRE_BASE_VECTORS_H
#define GYRE_BASE_VECTORS_H

/* Picks from the numbers of two vectors. `Picks` is a vector of as many whole numbers of the same width. GCC
 * has Clang's name for this only from version 12. */
#ifdef __clang__
#define SHUFFLE(Picks, a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(Picks, a, b, ...) __builtin_shuffle(a, b, (Picks){__VA_ARGS__})
#endif

#endif
