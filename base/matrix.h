/* 3 x 3 matrices, as maps of the projective plane. */
#ifndef GYRE_BASE_MATRIX_H
#define GYRE_BASE_MATRIX_H

#include <stdbool.h>

typedef struct {
    double m[9]; /* by rows */
} Matrix;

typedef struct {
    double x, y;
} Point;

/* Scales, then shifts. */
static inline Matrix matrix_scaling(double scale_x, double scale_y, double shift_x, double shift_y) {
    return (Matrix){{scale_x, 0, shift_x, 0, scale_y, shift_y, 0, 0, 1}};
}

/* From the pixels of a picture to those of the same one at another size. */
static inline Matrix matrix_resizing(double from_width, double from_height, double to_width,
                                     double to_height) {
    double x = to_width / from_width;
    double y = to_height / from_height;
    return matrix_scaling(x, y, (x - 1) / 2, (y - 1) / 2);
}

/* Applies `first`, then `second`. */
Matrix matrix_then(Matrix first, Matrix second);

/* Keeps what is in front in front. Not finite if there is no inverse. */
Matrix matrix_inverse(Matrix matrix);

Matrix matrix_transposed(Matrix matrix);

/* The third coordinate of a point's image: positive where the point lands in front of the camera. */
static inline double matrix_depth(const Matrix *matrix, Point point) {
    return matrix->m[6] * point.x + matrix->m[7] * point.y + matrix->m[8];
}

static inline Point matrix_apply(const Matrix *matrix, Point point) {
    const double *m = matrix->m;
    double scale = 1 / matrix_depth(matrix, point);
    return (Point){(m[0] * point.x + m[1] * point.y + m[2]) * scale,
                   (m[3] * point.x + m[4] * point.y + m[5]) * scale};
}

/* Undoes a lens's radial distortion about the origin. */
static inline Point undistorted(Point point, double distortion) {
    double stretch = 1 + distortion * (point.x * point.x + point.y * point.y);
    return (Point){point.x * stretch, point.y * stretch};
}

/* Where a step along each axis goes, near a point. */
typedef struct {
    Point across, down;
} Jacobian;

static inline Jacobian matrix_jacobian(const Matrix *matrix, Point point) {
    const double *m = matrix->m;
    double scale = 1 / matrix_depth(matrix, point);
    Point image = matrix_apply(matrix, point);
    return (Jacobian){{(m[0] - m[6] * image.x) * scale, (m[3] - m[6] * image.y) * scale},
                      {(m[1] - m[7] * image.x) * scale, (m[4] - m[7] * image.y) * scale}};
}

static inline double jacobian_determinant(Jacobian jacobian) {
    return jacobian.across.x * jacobian.down.y - jacobian.across.y * jacobian.down.x;
}

/* Whether a point lands in front of the camera, and on a picture of this size. */
bool matrix_lands_within(const Matrix *matrix, Point point, double width, double height);

/* The share of a picture of the first size that lands on one of the second. */
double matrix_share_within(const Matrix *matrix, double width, double height, double to_width,
                           double to_height);

#endif
