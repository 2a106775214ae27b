/* A Hugin project for each panorama: each set of images that homographies chain together. */
#include "base/ranking.h"
#include "base/sets.h"
#include "cli/exports/seams.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LEAST_CONTROL_POINTS = 4 };

static bool is_usable(const Album *album, const GyreFile *file) {
    return album_name(album, file) != NULL && file->path[strcspn(file->path, "\"\n\r")] == '\0';
}

static GyreStatus begin(Export *export, GyreError *error) {
    const Album *album = export->album;
    Panoramas *panoramas = export->state = calloc(1, sizeof *panoramas);
    if (panoramas != NULL) {
        panoramas->parents = sets_new(album->count);
        panoramas->numbers = array_new_zeroed(album->count, sizeof(uint32_t));
    }
    if (panoramas == NULL || panoramas->parents == NULL || panoramas->numbers == NULL) {
        return FAIL_MEMORY(error);
    }
    for (const GyreFile *file = album->files; file < album->files + album->count; file++) {
        if (album_name(album, file) != NULL && !is_usable(album, file)) {
            warn(album->call,
                 "'%s' leaves out '%s': Hugin cannot read a name with a quote or a line break; rename it",
                 export->target, file->path);
        }
    }
    return make_folder(export->target, error);
}

static GyreStatus add(Export *export, const GyrePair *pair, GyreError *error) {
    const Album *album = export->album;
    Panoramas *panoramas = export->state;
    if (pair->match->homography == NULL || !is_usable(album, pair->a) || !is_usable(album, pair->b)) {
        return GYRE_OK;
    }
    if (!array_reserve(&panoramas->seams, &panoramas->capacity, panoramas->count + 1, sizeof(Seam))) {
        return FAIL_MEMORY(error);
    }
    Seam *seam = &panoramas->seams[panoramas->count];
    *seam = (Seam){.a = (uint32_t)album_place(album, pair->a),
                   .b = (uint32_t)album_place(album, pair->b),
                   .homography = control_points_homography(pair),
                   .focal_length = control_points_focal_length(pair)};
    seam->count = control_points_choose(pair, seam->points);
    if (seam->count >= LEAST_CONTROL_POINTS) {
        sets_join(panoramas->parents, seam->a, seam->b);
        panoramas->count++;
    }
    return GYRE_OK;
}

/* Images of one size share a lens with the first. */
static uint32_t write_images(FILE *out, const Album *album, Panoramas *panoramas, uint32_t root) {
    double focal_length = seams_focal_length(panoramas, root);
    Spot first_size = {0};
    uint32_t count = 0;
    for (uint32_t place = 0; place < album->count; place++) {
        const GyreFile *file = &album->files[place];
        if (sets_root(panoramas->parents, place) != root) {
            continue;
        }
        Spot size = stored_size(file);
        fprintf(out, "i w%.0f h%.0f f0 ", size.x, size.y);
        if (count > 0 && size.x == first_size.x && size.y == first_size.y) {
            fputs("v=0 a=0 b=0 c=0 d=0 e=0", out);
        } else {
            fprintf(out, "v%.2f a0 b0 c0 d0 e0",
                    360 / M_PI * atan(size.x / 2 / (focal_length * hypot(size.x, size.y))));
        }
        int roll = file->orientation == 6   ? 90
                   : file->orientation == 3 ? 180
                   : file->orientation == 8 ? 270
                                            : 0;
        fprintf(out, " r%d p0 y0 n\"%s\"\n", roll, file->path);
        first_size = count == 0 ? size : first_size;
        panoramas->numbers[place] = count++;
    }
    return count;
}

static void write_project(FILE *out, const Album *album, Panoramas *panoramas, uint32_t root) {
    fputs("# hugin project file\n#hugin_ptoversion 2\np f2 w3000 h1500 v360 E0 R0 n\"TIFF_m c:LZW "
          "r:CROP\"\nm i0\n\n",
          out);
    uint32_t count = write_images(out, album, panoramas, root);
    fputc('\n', out);
    for (uint32_t image = 1; image < count; image++) {
        fprintf(out, "v r%u p%u y%u\n", image, image, image);
    }
    fputs("v\n\n", out);

    for (const Seam *seam = panoramas->seams; seam < panoramas->seams + panoramas->count; seam++) {
        for (int i = 0; i < seam->count && sets_root(panoramas->parents, seam->a) == root; i++) {
            Spot a = stored_spot(&album->files[seam->a], seam->points[i].a_x, seam->points[i].a_y);
            Spot b = stored_spot(&album->files[seam->b], seam->points[i].b_x, seam->points[i].b_y);
            fprintf(out, "c n%u N%u x%.2f y%.2f X%.2f Y%.2f t0\n", panoramas->numbers[seam->a],
                    panoramas->numbers[seam->b], a.x, a.y, b.x, b.y);
        }
    }
}

static GyreStatus save_project(const Export *export, size_t number, uint32_t root, GyreError *error) {
    char *path = NULL;
    if (!seams_drop_contradictions(export->album, export->state, root,
                                   seams_focal_length(export->state, root)) ||
        asprintf(&path, "%s/panorama-%zu.pto", export->target, number) < 0) {
        return FAIL_MEMORY(error);
    }
    OutFile file;
    GyreStatus status = out_file_open_text(export->album->call, path, &file, error);
    if (status == GYRE_OK) {
        write_project(file.stream, export->album, export->state, root);
    }
    status = out_file_close(&file, status, error);
    free(path);
    return status;
}

/* The largest first. */
static GyreStatus save_projects(const Export *export, GyreError *error) {
    Panoramas *panoramas = export->state;
    Ranked *sets = array_new(export->album->count, sizeof *sets);
    if (sets == NULL) {
        return FAIL_MEMORY(error);
    }
    for (uint32_t place = 0; place < export->album->count; place++) {
        panoramas->numbers[sets_root(panoramas->parents, place)]++;
    }
    size_t count = 0;
    for (uint32_t place = 0; place < export->album->count; place++) {
        sets[count] = (Ranked){(float)panoramas->numbers[place], place};
        count += panoramas->numbers[place] > 1;
    }
    ranking_sort(sets, count, count);

    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < count; i++) {
        status = save_project(export, i + 1, sets[i].item, error);
    }
    free(sets);
    return status;
}

static GyreStatus end(Export *export, GyreStatus status, GyreError *error) {
    Panoramas *panoramas = export->state;
    status = status == GYRE_OK ? save_projects(export, error) : status;
    if (panoramas != NULL) {
        free(panoramas->seams);
        free(panoramas->parents);
        free(panoramas->numbers);
        free(panoramas);
    }
    return status;
}

const Exporter exporter_hugin = {FLAG_HUGIN, true, begin, add, end};
