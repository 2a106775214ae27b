#include "base/matrix.h"

enum { SHARE_GRID = 32 };

Matrix matrix_then(Matrix first, Matrix second) {
    Matrix product = {{0}};
    for (int i = 0; i < 9; i++) {
        for (int k = 0; k < 3; k++) {
            product.m[i] += second.m[i / 3 * 3 + k] * first.m[k * 3 + i % 3];
        }
    }
    return product;
}

Matrix matrix_inverse(Matrix matrix) {
    const double *m = matrix.m;
    Matrix inverse;
    for (int row = 0; row < 3; row++) {
        for (int column = 0; column < 3; column++) {
            const double *next = m + (column + 1) % 3 * 3;
            const double *last = m + (column + 2) % 3 * 3;
            inverse.m[row * 3 + column] =
                next[(row + 1) % 3] * last[(row + 2) % 3] - next[(row + 2) % 3] * last[(row + 1) % 3];
        }
    }
    double determinant = m[0] * inverse.m[0] + m[1] * inverse.m[3] + m[2] * inverse.m[6];
    for (int i = 0; i < 9; i++) {
        inverse.m[i] /= determinant;
    }
    return inverse;
}

Matrix matrix_transposed(Matrix matrix) {
    const double *m = matrix.m;
    return (Matrix){{m[0], m[3], m[6], m[1], m[4], m[7], m[2], m[5], m[8]}};
}

bool matrix_lands_within(const Matrix *matrix, Point point, double width, double height) {
    Point image = matrix_apply(matrix, point);
    return matrix_depth(matrix, point) > 0 && image.x >= -0.5 && image.y >= -0.5 && image.x <= width - 0.5 &&
           image.y <= height - 0.5;
}

double matrix_share_within(const Matrix *matrix, double width, double height, double to_width,
                           double to_height) {
    int within = 0;
    for (int row = 0; row < SHARE_GRID; row++) {
        for (int column = 0; column < SHARE_GRID; column++) {
            Point point = {(column + 0.5) * width / SHARE_GRID - 0.5,
                           (row + 0.5) * height / SHARE_GRID - 0.5};
            within += matrix_lands_within(matrix, point, to_width, to_height);
        }
    }
    return (double)within / (SHARE_GRID * SHARE_GRID);
}
