#include "cli/exports/mosaics.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

const Tile *mosaic_tile(const Mosaic *mosaic, uint64_t image) {
    for (size_t i = 0; i < mosaic->tile_count; i++) {
        if (mosaic->tiles[i].file.image == image) {
            return &mosaic->tiles[i];
        }
    }
    return NULL;
}

static bool add_tile(Mosaic *mosaic, const GyreFile *file, const GyrePose *pose) {
    if (mosaic_tile(mosaic, file->image) != NULL) {
        return true;
    }
    char *path = strdup(file->path);
    if (path == NULL ||
        !array_reserve(&mosaic->tiles, &mosaic->tile_capacity, mosaic->tile_count + 1, sizeof(Tile))) {
        free(path);
        return false;
    }
    mosaic->tiles[mosaic->tile_count] = (Tile){.file = *file, .pose = *pose};
    mosaic->tiles[mosaic->tile_count++].file.path = path;
    return true;
}

bool mosaics_add(Mosaics *mosaics, const GyrePair *pair) {
    if (pair->a_pose == NULL) {
        return true;
    }
    size_t number = pair->a_pose->mosaic;
    if (!array_reserve(&mosaics->items, &mosaics->capacity, number, sizeof(Mosaic))) {
        return false;
    }
    while (mosaics->count < number) {
        mosaics->items[mosaics->count++] = (Mosaic){0};
    }
    Mosaic *mosaic = &mosaics->items[number - 1];
    mosaic->set = pair->set;
    mosaic->kind = pair->kind;
    if (!add_tile(mosaic, pair->a, pair->a_pose) || !add_tile(mosaic, pair->b, pair->b_pose) ||
        !array_reserve(&mosaic->controls, &mosaic->control_capacity,
                       mosaic->control_count + pair->control_count, sizeof(Control))) {
        return false;
    }
    for (size_t i = 0; i < pair->control_count; i++) {
        mosaic->controls[mosaic->control_count++] =
            (Control){pair->a->image, pair->b->image, pair->controls[i]};
    }
    return true;
}

void mosaics_free(Mosaics *mosaics) {
    for (size_t i = 0; i < mosaics->count; i++) {
        for (size_t k = 0; k < mosaics->items[i].tile_count; k++) {
            free((char *)mosaics->items[i].tiles[k].file.path);
        }
        free(mosaics->items[i].tiles);
        free(mosaics->items[i].controls);
    }
    free(mosaics->items);
}

Vector tile_direction(const Tile *tile, double x, double y) {
    const GyrePose *pose = &tile->pose;
    double unit = sqrt((double)tile->file.width * tile->file.height);
    Point point = undistorted(
        (Point){(x - (tile->file.width - 1) / 2.0) / unit, (y - (tile->file.height - 1) / 2.0) / unit},
        pose->distortion);
    Matrix rotation;
    memcpy(rotation.m, pose->rotation, sizeof rotation.m);
    Vector ray = matrix_times(&rotation, (Vector){point.x, point.y, pose->focal_length / unit});
    Matrix to_plane =
        matrix_scaling(1 - pose->position[2], 1 - pose->position[2], pose->position[0], pose->position[1]);
    return vector_unit(matrix_times(&to_plane, ray));
}

static double distance(Vector a, Vector b) {
    Vector gap = vector_plus(a, -1, b);
    return sqrt(vector_dot(gap, gap));
}

bool tiles_coincide(const Tile *one, const Tile *other) {
    const double share_of_diagonal = 0.06;
    Vector first = tile_direction(one, 0, 0);
    Vector last = tile_direction(one, one->file.width, one->file.height);
    Vector other_first = tile_direction(other, 0, 0);
    Vector other_last = tile_direction(other, other->file.width, other->file.height);
    return fmin(fmax(distance(first, other_first), distance(last, other_last)),
                fmax(distance(first, other_last), distance(last, other_first))) <
           share_of_diagonal * distance(first, last);
}

double mosaic_miss(const Mosaic *mosaic) {
    double sum = 0;
    for (size_t i = 0; i < mosaic->control_count; i++) {
        const Control *control = &mosaic->controls[i];
        const Tile *a = mosaic_tile(mosaic, control->a);
        double miss =
            distance(tile_direction(a, control->point.a_x, control->point.a_y),
                     tile_direction(mosaic_tile(mosaic, control->b), control->point.b_x, control->point.b_y));
        sum += miss / sqrt((double)a->file.width * a->file.height) * a->pose.focal_length /
               (1 - a->pose.position[2]);
    }
    return sum / (double)mosaic->control_count;
}
