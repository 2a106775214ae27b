/* Directions in space, and matrices as rotations of them. */
#ifndef GYRE_BASE_ROTATION_H
#define GYRE_BASE_ROTATION_H

#include "base/matrix.h"

#include <math.h>

typedef struct {
    double x, y, z;
} Vector;

static inline double vector_dot(Vector a, Vector b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline Vector vector_cross(Vector a, Vector b) {
    return (Vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/* `a` plus `factor` times `b`. */
static inline Vector vector_plus(Vector a, double factor, Vector b) {
    return (Vector){a.x + factor * b.x, a.y + factor * b.y, a.z + factor * b.z};
}

static inline Vector vector_unit(Vector vector) {
    return vector_plus((Vector){0}, 1 / sqrt(vector_dot(vector, vector)), vector);
}

static inline Vector matrix_times(const Matrix *matrix, Vector v) {
    const double *m = matrix->m;
    return (Vector){m[0] * v.x + m[1] * v.y + m[2] * v.z, m[3] * v.x + m[4] * v.y + m[5] * v.z,
                    m[6] * v.x + m[7] * v.y + m[8] * v.z};
}

static inline Vector matrix_column(const Matrix *matrix, int column) {
    return (Vector){matrix->m[column], matrix->m[3 + column], matrix->m[6 + column]};
}

/* The one that takes `down` to the y axis, and `ahead` as near to the z axis as that allows. */
static inline Matrix rotation_facing(Vector ahead, Vector down) {
    Vector y = vector_unit(down);
    Vector x = vector_unit(vector_cross(y, ahead));
    Vector z = vector_cross(x, y);
    return (Matrix){{x.x, x.y, x.z, y.x, y.y, y.z, z.x, z.y, z.z}};
}

/* About an axis, by its length in radians. */
static inline Matrix rotation_about(Vector axis) {
    double angle = sqrt(vector_dot(axis, axis));
    Vector u = angle > 0 ? vector_unit(axis) : axis;
    double c = cos(angle);
    double s = sin(angle);
    double t = 1 - c;
    return (Matrix){{c + t * u.x * u.x, t * u.x * u.y - s * u.z, t * u.x * u.z + s * u.y,
                     t * u.x * u.y + s * u.z, c + t * u.y * u.y, t * u.y * u.z - s * u.x,
                     t * u.x * u.z - s * u.y, t * u.y * u.z + s * u.x, c + t * u.z * u.z}};
}

#endif
