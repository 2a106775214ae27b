#include "cli/exports/seams.h"

#include "base/ranking.h"
#include "base/sets.h"

#include <math.h>
#include <stdlib.h>

/* A 43 mm lens on 35 mm film, for when the pairs do not tell. */
static const double NORMAL_FOCAL_LENGTH = 1;

/* In radians: what a chain of pairs may be off by, and what it adds for each image of the panorama. */
static const double SLACK = 0.06;
static const double SLACK_AN_IMAGE = 0.002;

double seams_focal_length(const Panoramas *panoramas, uint32_t root) {
    Ranked lengths[64];
    size_t count = 0;
    for (const Seam *seam = panoramas->seams;
         seam < panoramas->seams + panoramas->count && count < COUNT_OF(lengths); seam++) {
        if (sets_root(panoramas->parents, seam->a) == root && !isnan(seam->focal_length)) {
            lengths[count] = (Ranked){(float)seam->focal_length, (uint32_t)count};
            count++;
        }
    }
    ranking_sort(lengths, count, count);
    return count > 0 ? lengths[count / 2].score : NORMAL_FOCAL_LENGTH;
}

static Matrix transposed(Matrix matrix) {
    const double *m = matrix.m;
    return (Matrix){{m[0], m[3], m[6], m[1], m[4], m[7], m[2], m[5], m[8]}};
}

/* From B's directions to A's. Averaging a matrix with its inverse transpose leads to the nearest rotation. */
static Matrix turn_of(const Seam *seam, Matrix a_camera, Matrix b_camera) {
    Matrix turn =
        matrix_then(matrix_then(b_camera, matrix_inverse(seam->homography)), matrix_inverse(a_camera));
    for (int round = 0; round < 20; round++) {
        Matrix other = transposed(matrix_inverse(turn));
        for (int i = 0; i < 9; i++) {
            turn.m[i] = (turn.m[i] + other.m[i]) / 2;
        }
    }
    return turn;
}

typedef struct {
    uint32_t part; /* the images that the pairs so far join with it */
    Matrix pose;   /* from its directions to that part's */
} Placed;

static void place_seam(const Album *album, Seam *seam, double focal_length, double slack, Placed *placed) {
    Matrix turn = turn_of(seam, control_points_camera(&album->files[seam->a], focal_length),
                          control_points_camera(&album->files[seam->b], focal_length));
    Matrix correction =
        matrix_then(matrix_then(transposed(placed[seam->b].pose), turn), placed[seam->a].pose);
    uint32_t part = placed[seam->b].part;
    if (part == placed[seam->a].part) {
        double cosine = (correction.m[0] + correction.m[4] + correction.m[8] - 1) / 2;
        seam->count = cosine > cos(slack) ? seam->count : 0;
        return;
    }
    for (size_t i = 0; i < album->count; i++) {
        if (placed[i].part == part) {
            placed[i] = (Placed){placed[seam->a].part, matrix_then(placed[i].pose, correction)};
        }
    }
}

bool seams_drop_contradictions(const Album *album, Panoramas *panoramas, uint32_t root, double focal_length) {
    Placed *placed = array_new(album->count, sizeof *placed);
    if (placed == NULL) {
        return false;
    }
    double slack = SLACK;
    for (uint32_t place = 0; place < album->count; place++) {
        placed[place] = (Placed){place, matrix_scaling(1, 1, 0, 0)};
        slack += sets_root(panoramas->parents, place) == root ? SLACK_AN_IMAGE : 0;
    }
    for (Seam *seam = panoramas->seams; seam < panoramas->seams + panoramas->count; seam++) {
        if (sets_root(panoramas->parents, seam->a) == root) {
            place_seam(album, seam, focal_length, fmin(slack, M_PI), placed);
        }
    }
    free(placed);
    return true;
}
