/* Each part is put upright in the middle of the world. */
#include "base/memory.h"
#include "base/rotation.h"
#include "engine/pairs/layout/layout.h"

#include <stdlib.h>

/* People tilt a camera but seldom roll it, so down is square to all its x axes (Brown and Lowe, IJCV 2007).
 * Where those are nearly one line, a pull of this much for each shot keeps it near the mean of their y axes.
 */
static const double MEAN_PULL = 0.002;

/* One that was shot on its side, with no tag to say so, has its x axis nearer to that mean than this. */
static const double SIDEWAYS_COSINE = 0.6;

/* A flat mosaic reaches this far from the middle of its plane, so it is seen from the origin with little
 * perspective. */
static const double FLAT_RADIUS = 0.25;

enum { ROUNDS = 30 };

/* Opposite axes may cancel in their mean, and then this extra weight lets the first one decide. */
static const double TIE_BREAK = 0.01;

/* The share of MEAN_PULL that is lifted along the mean itself. The rest keeps the matrix invertible. */
static const double LIFTED_SHARE = 0.999;

/* Cameras that look this nearly straight up or down give no direction for ahead. */
static const double VERTICAL_COSINE = 0.999;

typedef struct {
    Layout *layout;
    const uint32_t *shots;
    size_t count;
} Part;

static Camera *camera_of(const Part *part, size_t i) {
    return &part->layout->shots[part->shots[i]].camera;
}

static Vector mean_axis(const Part *part, int axis) {
    Vector sum = vector_plus((Vector){0}, TIE_BREAK, matrix_column(&camera_of(part, 0)->rotation, axis));
    for (size_t i = 0; i < part->count; i++) {
        sum = vector_plus(sum, 1, matrix_column(&camera_of(part, i)->rotation, axis));
    }
    return vector_unit(sum);
}

static void add_outer_product(Matrix *sum, double weight, Vector v) {
    const double parts[] = {v.x, v.y, v.z};
    for (int i = 0; i < 9; i++) {
        sum->m[i] += weight * parts[i / 3] * parts[i % 3];
    }
}

static Vector find_down(const Part *part) {
    Vector mean = mean_axis(part, 1);
    double pull = MEAN_PULL * (double)part->count;
    Matrix spread = {{pull, 0, 0, 0, pull, 0, 0, 0, pull}};
    add_outer_product(&spread, -LIFTED_SHARE * pull, mean);
    for (size_t i = 0; i < part->count; i++) {
        Vector across = matrix_column(&camera_of(part, i)->rotation, 0);
        add_outer_product(&spread, fabs(vector_dot(across, mean)) < SIDEWAYS_COSINE, across);
    }
    Matrix inverse = matrix_inverse(spread);
    Vector down = mean;
    for (int round = 0; round < ROUNDS; round++) {
        down = vector_unit(matrix_times(&inverse, down));
    }
    return down;
}

static void level_panorama(const Part *part) {
    Vector down = find_down(part);
    Vector ahead = mean_axis(part, 2);
    if (fabs(vector_dot(ahead, down)) > VERTICAL_COSINE) {
        ahead = vector_cross(matrix_column(&camera_of(part, 0)->rotation, 0), down);
    }
    Matrix turn = rotation_facing(ahead, down);
    for (size_t i = 0; i < part->count; i++) {
        camera_of(part, i)->rotation = matrix_then(camera_of(part, i)->rotation, turn);
    }
}

/* Strips that are flown to and fro, and shots on their side, differ by quarter turns. */
static double common_roll(const Part *part) {
    Point sum = {0};
    for (size_t i = 0; i < part->count; i++) {
        Vector across = matrix_column(&camera_of(part, i)->rotation, 0);
        double roll = atan2(across.y, across.x);
        sum = (Point){sum.x + cos(4 * roll), sum.y + sin(4 * roll)};
    }
    Vector mean = mean_axis(part, 0);
    double roll = atan2(sum.y, sum.x) / 4;
    return roll + M_PI_2 * round((atan2(mean.y, mean.x) - roll) / M_PI_2);
}

static void level_plane(const Part *part, double focal) {
    Matrix turn = rotation_about((Vector){0, 0, -common_roll(part)});
    Point centre = {0};
    for (size_t i = 0; i < part->count; i++) {
        Camera *camera = camera_of(part, i);
        camera->rotation = matrix_then(camera->rotation, turn);
        camera->foot = matrix_apply(&turn, camera->foot);
        Matrix to_world = camera_to_world(camera, focal);
        Point middle = matrix_apply(&to_world, (Point){0, 0});
        centre =
            (Point){centre.x + middle.x / (double)part->count, centre.y + middle.y / (double)part->count};
    }
    double radius = 0;
    for (size_t i = 0; i < part->count; i++) {
        Matrix to_world = camera_to_world(camera_of(part, i), focal);
        Point middle = matrix_apply(&to_world, (Point){0, 0});
        radius = fmax(radius, hypot(middle.x - centre.x, middle.y - centre.y) +
                                  camera_of(part, i)->height / focal / 2);
    }
    double scale = FLAT_RADIUS / radius;
    for (size_t i = 0; i < part->count; i++) {
        Camera *camera = camera_of(part, i);
        camera->foot = (Point){(camera->foot.x - centre.x) * scale, (camera->foot.y - centre.y) * scale};
        camera->height *= scale;
    }
}

bool layout_level(Layout *layout) {
    uint32_t *shots = array_new(layout->shot_count, sizeof *shots);
    for (uint32_t root = 0; shots != NULL && root < layout->shot_count; root++) {
        Part part = {layout, shots, 0};
        for (uint32_t shot = 0; layout->shots[root].part == root && shot < layout->shot_count; shot++) {
            shots[part.count] = shot;
            part.count += layout->shots[shot].part == root;
        }
        if (part.count > 1 && layout->motion == MOTION_TURN) {
            level_panorama(&part);
        } else if (part.count > 1) {
            level_plane(&part, layout->lenses[0].focal);
        }
    }
    bool done = shots != NULL;
    free(shots);
    return done;
}
