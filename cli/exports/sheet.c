#include "cli/exports/sheet.h"

#include "base/memory.h"

enum { GRID = 24, SPOTS = (GRID + 1) * (GRID + 1), YAW_BINS = 360, LONGEST_SIDE = 1000000 };

/* In bins: with no wider gap, the ring is closed. */
enum { RING_GAP = 8 };

/* In degrees from the middle. Past these a flat picture, or a cylinder, stretches its rim too much. */
static const double FLAT_YAW = 50;
static const double FLAT_PITCH = 55;
static const double CYLINDER_PITCH = 50;

/* Of one of a grid of spots on a tile. */
static Vector direction_of(const Tile *tile, int spot) {
    int row = spot / (GRID + 1);
    return tile_direction(tile, spot % (GRID + 1) * (double)tile->file.width / GRID - 0.5,
                          row * (double)tile->file.height / GRID - 0.5);
}

/* Opposite the widest gap; NaN for a closed ring. */
static double middle_yaw(const Mosaic *mosaic) {
    bool is_seen[YAW_BINS] = {0};
    for (size_t i = 0; i < mosaic->tile_count * SPOTS; i++) {
        Vector direction = direction_of(&mosaic->tiles[i / SPOTS], (int)(i % SPOTS));
        double turns = atan2(direction.x, direction.z) / (2 * M_PI) + 1;
        is_seen[turns >= 0 ? (int)(turns * YAW_BINS) % YAW_BINS : 0] = true;
    }
    int widest = 0;
    int end = 0;
    for (int bin = 0, gap = 0; bin < 2 * YAW_BINS; bin++) {
        gap = is_seen[bin % YAW_BINS] ? 0 : gap + 1;
        end = gap > widest ? bin + 1 : end;
        widest = gap > widest ? gap : widest;
    }
    return widest > RING_GAP ? remainder((end - widest / 2.0) * 2 * M_PI / YAW_BINS + M_PI, 2 * M_PI) : NAN;
}

static Point project(Projection projection, Vector v) {
    switch (projection) {
    case RECTILINEAR:
        return v.z > 0 ? (Point){v.x / v.z, v.y / v.z} : (Point){INFINITY, INFINITY};
    case CYLINDRICAL:
        return (Point){atan2(v.x, v.z), v.y / hypot(v.x, v.z)};
    case TRANSVERSE_MERCATOR:
        return (Point){atanh(v.x), atan2(v.y, v.z)};
    default:
        return (Point){atan2(v.x, v.z), asin(v.y)};
    }
}

/* How far the tiles reach from the middle, each way. */
static Point reach_of(const Mosaic *mosaic, Projection projection, double yaw) {
    Matrix turn = rotation_about((Vector){0, -yaw, 0});
    Point reach = {0};
    for (size_t i = 0; i < mosaic->tile_count * SPOTS; i++) {
        Point point = project(projection,
                              matrix_times(&turn, direction_of(&mosaic->tiles[i / SPOTS], (int)(i % SPOTS))));
        reach = (Point){fmax(reach.x, fabs(point.x)), fmax(reach.y, fabs(point.y))};
    }
    return reach;
}

static double tangent(double degrees) {
    return tan(degrees * M_PI / 180);
}

static Projection choose_projection(const Mosaic *mosaic, double yaw) {
    Point flat = reach_of(mosaic, RECTILINEAR, yaw);
    if (mosaic->kind == GYRE_SET_FLAT || (flat.x < tangent(FLAT_YAW) && flat.y < tangent(FLAT_PITCH))) {
        return RECTILINEAR;
    }
    return reach_of(mosaic, CYLINDRICAL, yaw).y < tangent(CYLINDER_PITCH) ? CYLINDRICAL
           : reach_of(mosaic, TRANSVERSE_MERCATOR, yaw).x < asinh(tangent(CYLINDER_PITCH))
               ? TRANSVERSE_MERCATOR
               : EQUIRECTANGULAR;
}

/* Hugin wants it even. */
static int side_of(double reach, double scale) {
    return 2 * (int)fmax(fmin(ceil(reach * scale), LONGEST_SIDE), 1);
}

Sheet sheet_for(const Mosaic *mosaic) {
    double yaw = mosaic->kind == GYRE_SET_FLAT ? 0 : middle_yaw(mosaic);
    Sheet sheet = {.yaw = isnan(yaw) ? 0 : yaw};
    sheet.projection = choose_projection(mosaic, sheet.yaw);
    Point reach = reach_of(mosaic, sheet.projection, sheet.yaw);
    /* A tilted shot of a plane may show its horizon. */
    reach = sheet.projection == RECTILINEAR ? (Point){fmin(reach.x, 2), fmin(reach.y, 2)} : reach;
    bool goes_round = sheet.projection == CYLINDRICAL || sheet.projection == EQUIRECTANGULAR;
    reach.x = goes_round && isnan(yaw) ? M_PI : reach.x;
    double logarithms = 0;
    for (const Tile *tile = mosaic->tiles; tile < mosaic->tiles + mosaic->tile_count; tile++) {
        logarithms += log(tile->pose.focal_length / (1 - tile->pose.position[2]));
    }
    double scale = exp(logarithms / (double)mosaic->tile_count);
    sheet.field_of_view =
        2 * (goes_round ? reach.x : atan(sheet.projection == RECTILINEAR ? reach.x : sinh(reach.x)));
    sheet.width = side_of(reach.x, scale);
    sheet.height = side_of(reach.y, scale);
    return sheet;
}

static int compare_tiles(const void *first, const void *second) {
    const Tile *a = first;
    const Tile *b = second;
    return a->order != b->order ? ORDER(a->order, b->order) : ORDER(a->file.image, b->file.image);
}

void sheet_sort_tiles(const Sheet *sheet, Mosaic *mosaic) {
    Matrix turn = rotation_about((Vector){0, -sheet->yaw, 0});
    Point least = {INFINITY, INFINITY};
    Point most = {-INFINITY, -INFINITY};
    for (int pass = 0; pass < 2; pass++) {
        for (Tile *tile = mosaic->tiles; tile < mosaic->tiles + mosaic->tile_count; tile++) {
            Point middle = project(sheet->projection, matrix_times(&turn, direction_of(tile, SPOTS / 2)));
            least = (Point){fmin(least.x, middle.x), fmin(least.y, middle.y)};
            most = (Point){fmax(most.x, middle.x), fmax(most.y, middle.y)};
            tile->order = fmin(most.x - least.x >= most.y - least.y ? middle.x : middle.y, INFINITY);
        }
    }
    array_sort(mosaic->tiles, mosaic->tile_count, sizeof(Tile), compare_tiles);
}
