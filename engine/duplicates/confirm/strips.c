#include "engine/duplicates/confirm/strips.h"

#include "base/numbers.h"

#include <math.h>

/* The fine image is shrunk only while it stays this many times as fine as the other. */
static const double LEAST_OVERSAMPLING = 3;

/* How far off the thumbnails' alignment may be, in their own pixels. */
static const double THUMBNAIL_ERROR = 0.3;

/* In coarse pixels: room for whole blocks, the kernels and the sharpening. */
enum { STRIP_MARGIN = 56, LEAST_STRIP = 32 };

/* No real copy has a map beyond these, and coordinates under such a map could overflow. */
static const double MOST_SCALE = 1000;
static const double MOST_OFFSET = 1e7;

static const Matrix TRANSPOSITION = {{0, 1, 0, 1, 0, 0, 0, 0, 1}};

/* Sets the size as it is stored, and returns the map from there to the upright image. */
static Matrix stored_to_upright(const ImageRecord *record, double size[2]) {
    int orientation = record->origin.orientation;
    bool is_transposed = orientation >= 5 && orientation <= 8;
    bool from_right = orientation == 2 || orientation == 3 || orientation == 7 || orientation == 8;
    bool from_bottom = orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
    size[0] = is_transposed ? record->height : record->width;
    size[1] = is_transposed ? record->width : record->height;
    Matrix flip = matrix_scaling(from_right ? -1 : 1, from_bottom ? -1 : 1, from_right ? size[0] - 1 : 0,
                                 from_bottom ? size[1] - 1 : 0);
    return is_transposed ? matrix_then(flip, TRANSPOSITION) : flip;
}

static bool find_map(const ImageRecord *const records[2], Matrix upright_map, Strips *strips) {
    double(*sizes)[2] = strips->sizes;
    Matrix *to_upright = strips->to_upright;
    to_upright[0] = stored_to_upright(records[strips->coarse], sizes[0]);
    to_upright[1] = stored_to_upright(records[!strips->coarse], sizes[1]);
    Matrix to_fine =
        matrix_then(to_upright[0], strips->coarse == 0 ? upright_map : matrix_inverse(upright_map));
    Matrix map = matrix_then(to_fine, matrix_inverse(to_upright[1]));

    strips->is_transposed = fabs(map.m[1]) > fabs(map.m[0]);
    double step = fabs(map.m[strips->is_transposed] / map.m[8]);
    strips->shrink = 1;
    while (strips->shrink < MOST_WINDOW_SHRINK && step >= 2 * strips->shrink * LEAST_OVERSAMPLING) {
        strips->shrink *= 2;
    }
    double width = sizes[1][strips->is_transposed];
    double height = sizes[1][!strips->is_transposed];
    sizes[1][0] = width / strips->shrink;
    sizes[1][1] = height / strips->shrink;
    Matrix to_stored = matrix_resizing(1, 1, strips->shrink, strips->shrink);
    to_upright[1] =
        matrix_then(strips->is_transposed ? matrix_then(to_stored, TRANSPOSITION) : to_stored, to_upright[1]);

    map = matrix_then(to_fine, matrix_inverse(to_upright[1]));
    const double *m = map.m;
    strips->map = (AxisMap){{m[0] / m[8], m[4] / m[8]}, {m[2] / m[8], m[5] / m[8]}};
    bool is_sound = true;
    for (int axis = 0; axis < 2; axis++) {
        is_sound &= fabs(log(fabs(strips->map.scale[axis]))) < log(MOST_SCALE) &&
                    fabs(strips->map.offset[axis]) < MOST_OFFSET * fmin(fabs(strips->map.scale[axis]), 1);
    }
    return is_sound;
}

static int margin_of(const Strips *strips) {
    return STRIP_MARGIN + 2 * (int)strips->uncertainty;
}

bool strips_plan(const ImageRecord *const records[2], const Resemblance *resemblance, Strips *strips) {
    *strips =
        (Strips){.coarse = fabs(jacobian_determinant(matrix_jacobian(&resemblance->map, (Point){0, 0}))) < 1};
    if (!find_map(records, resemblance->map, strips)) {
        return false;
    }
    double(*sizes)[2] = strips->sizes;
    AxisMap back = axis_map_inverse(strips->map);
    Rect fine = axis_map_rect(&back, (Rect){0, 0, (int)sizes[1][0], (int)sizes[1][1]});
    strips->shared = rect_intersect((Rect){0, 0, (int)sizes[0][0], (int)sizes[0][1]}, fine);
    double longest = fmax(fmax(sizes[0][0], sizes[0][1]), max_int(fine.width, fine.height));
    strips->uncertainty = THUMBNAIL_ERROR * fmax(longest / THUMBNAIL_SIDE, 1);

    double row_pixels = strips->shared.width * fmax(fabs(strips->map.scale[0] * strips->map.scale[1]), 1);
    double most_rows = fmax(STRIP_PIXELS / fmax(row_pixels, 1), LEAST_STRIP);
    if (strips->shared.height > most_rows) {
        most_rows = fmax(most_rows - 2 * margin_of(strips), LEAST_STRIP);
    }
    strips->strip_count = (int)ceil(strips->shared.height / most_rows);
    strips->strip_height =
        strips->strip_count > 0 ? (strips->shared.height - 1) / strips->strip_count + 1 : 0;
    return strips->shared.width > 0 && strips->shared.height > 0;
}

Rect strips_core(const Strips *strips, int number) {
    /* Where there is no neighbour it reaches further, because the shared part is only a guess so far. */
    Rect whole = rect_grow(strips->shared, margin_of(strips));
    int top = number > 0 ? strips->shared.y + number * strips->strip_height : whole.y;
    int bottom = number + 1 < strips->strip_count ? strips->shared.y + (number + 1) * strips->strip_height
                                                  : whole.y + whole.height;
    return (Rect){whole.x, top, whole.width, bottom - top};
}

WindowRequest strips_request(const Strips *strips, int number, int side) {
    Rect rect = rect_grow(strips_core(strips, number), margin_of(strips));
    return side == 0
               ? (WindowRequest){rect, 1, false}
               : (WindowRequest){axis_map_rect(&strips->map, rect), strips->shrink, strips->is_transposed};
}
