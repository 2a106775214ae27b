#include "engine/geometry/fit.h"

#include "base/cholesky.h"

enum { MAX_ORDER = 9, INVERSE_ITERATIONS = 6 };

/* This share of the trace on the diagonal makes a singular matrix definite, and moves no eigenvector. */
static const double DEFINITE_SHIFT = 1e-13;

/* The unit eigenvector of the least eigenvalue, by inverse iteration. Reads and spoils the lower triangle. */
static void least_eigenvector(double *matrix, int order, double *vector) {
    double shift = 0;
    for (int i = 0; i < order; i++) {
        shift += DEFINITE_SHIFT * matrix[i * order + i];
    }
    for (int i = 0; i < order; i++) {
        matrix[i * order + i] += shift;
        vector[i] = 1 / (i + M_SQRT2);
    }
    cholesky_factor(matrix, order);

    for (int iteration = 0; iteration < INVERSE_ITERATIONS; iteration++) {
        cholesky_solve(matrix, order, vector);
        double squares = 0;
        for (int i = 0; i < order; i++) {
            squares += vector[i] * vector[i];
        }
        for (int i = 0; i < order; i++) {
            vector[i] /= sqrt(squares);
        }
    }
}

/* Hartley's conditioning: each image's points get their centroid at 0, and a spread of 1. */
typedef struct {
    Point a, b;
    double a_scale, b_scale;
} Conditioning;

static Conditioning condition(const Tentative *matches, Subset subset) {
    double sums[6] = {0};
    for (int i = 0; i < subset.count; i++) {
        const Tentative *match = &matches[subset.items[i]];
        sums[0] += match->a_x;
        sums[1] += match->a_y;
        sums[2] += match->b_x;
        sums[3] += match->b_y;
        sums[4] += (double)match->a_x * match->a_x + (double)match->a_y * match->a_y;
        sums[5] += (double)match->b_x * match->b_x + (double)match->b_y * match->b_y;
    }
    Point a = {sums[0] / subset.count, sums[1] / subset.count};
    Point b = {sums[2] / subset.count, sums[3] / subset.count};
    return (Conditioning){a, b, 1 / sqrt(sums[4] / subset.count - a.x * a.x - a.y * a.y),
                          1 / sqrt(sums[5] / subset.count - b.x * b.x - b.y * b.y)};
}

static void conditioned(const Conditioning *frame, const Tentative *match, double a[3], double b[3]) {
    a[0] = (match->a_x - frame->a.x) * frame->a_scale;
    a[1] = (match->a_y - frame->a.y) * frame->a_scale;
    b[0] = (match->b_x - frame->b.x) * frame->b_scale;
    b[1] = (match->b_y - frame->b.y) * frame->b_scale;
    a[2] = b[2] = 1;
}

static Matrix centring(Point centre, double scale) {
    return matrix_scaling(scale, scale, -centre.x * scale, -centre.y * scale);
}

static Matrix uncondition(const Conditioning *frame, Matrix map) {
    return matrix_then(matrix_then(centring(frame->a, frame->a_scale), map),
                       matrix_scaling(1 / frame->b_scale, 1 / frame->b_scale, frame->b.x, frame->b.y));
}

Matrix fit_affine(const Tentative *matches, Subset subset) {
    Conditioning frame = condition(matches, subset);
    Matrix spread = {{[8] = 1}};
    Matrix cross = {{[8] = 1}};
    for (int i = 0; i < subset.count; i++) {
        double a[3];
        double b[3];
        conditioned(&frame, &matches[subset.items[i]], a, b);
        for (int k = 0; k < 4; k++) {
            spread.m[k / 2 * 3 + k % 2] += a[k / 2] * a[k % 2];
            cross.m[k / 2 * 3 + k % 2] += b[k / 2] * a[k % 2];
        }
    }
    return uncondition(&frame, matrix_then(matrix_inverse(spread), cross));
}

/* Both normal matrices are sums of Kronecker products of a 3 x 3 matrix in b with a a'. */
static void add_product(double *normal, const double in_b[3][3], const double a[3]) {
#pragma GCC unroll 9
    for (int row = 0; row < MAX_ORDER; row++) {
#pragma GCC unroll 9
        for (int column = 0; column <= row; column++) {
            normal[row * MAX_ORDER + column] += in_b[row / 3][column / 3] * (a[row % 3] * a[column % 3]);
        }
    }
}

Matrix fit_homography(const Tentative *matches, Subset subset, const float *weights) {
    Conditioning frame = condition(matches, subset);
    double normal[MAX_ORDER * MAX_ORDER] = {0};
    for (int i = 0; i < subset.count; i++) {
        double a[3];
        double b[3];
        conditioned(&frame, &matches[subset.items[i]], a, b);
        double w = weights != NULL ? weights[i] : 1;
        const double in_b[3][3] = {{w}, {0, w}, {-w * b[0], -w * b[1], w * (b[0] * b[0] + b[1] * b[1])}};
        add_product(normal, in_b, a);
    }

    Matrix map;
    least_eigenvector(normal, MAX_ORDER, map.m);
    for (int i = 0; i < 9; i++) {
        map.m[i] /= map.m[8];
    }
    return uncondition(&frame, map);
}

static void drop_to_rank_two(Matrix *matrix) {
    double normal[9] = {0};
    for (int i = 0; i < 27; i++) {
        normal[i / 3] += matrix->m[i % 3 * 3 + i / 9] * matrix->m[i % 3 * 3 + i / 3 % 3];
    }
    double epipole[3];
    least_eigenvector(normal, 3, epipole);
    for (double *row = matrix->m; row < matrix->m + 9; row += 3) {
        double along = row[0] * epipole[0] + row[1] * epipole[1] + row[2] * epipole[2];
        for (int column = 0; column < 3; column++) {
            row[column] -= along * epipole[column];
        }
    }
}

Matrix fit_fundamental(const Tentative *matches, Subset subset) {
    Conditioning frame = condition(matches, subset);
    double normal[MAX_ORDER * MAX_ORDER] = {0};
    for (int i = 0; i < subset.count; i++) {
        double a[3];
        double b[3];
        conditioned(&frame, &matches[subset.items[i]], a, b);
        const double in_b[3][3] = {{b[0] * b[0]}, {b[1] * b[0], b[1] * b[1]}, {b[0], b[1], 1}};
        add_product(normal, in_b, a);
    }

    Matrix fundamental;
    least_eigenvector(normal, MAX_ORDER, fundamental.m);
    drop_to_rank_two(&fundamental);
    double scale = frame.b_scale;
    Matrix transposed_centring = {{scale, 0, 0, 0, scale, 0, -frame.b.x * scale, -frame.b.y * scale, 1}};
    return matrix_then(matrix_then(centring(frame.a, frame.a_scale), fundamental), transposed_centring);
}
