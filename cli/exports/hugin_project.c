#include "cli/exports/hugin_project.h"

#include "base/memory.h"
#include "base/rotation.h"
#include "cli/exports/sheet.h"
#include "cli/exports/stored.h"

static const double DEGREES = 180 / M_PI;

/* Hugin's optimiser runs away with a lens that the points say too little about: where parallax leaves more
 * than this mosaic_miss, or where the focal length is more than this many diagonals. The field of view needs
 * this many images as well. */
static const double MOST_MISS_FOR_LENS = 0.005;
static const double LONGEST_FOR_LENS = 2.5;
enum { FEWEST_FOR_VIEW = 4 };

const char *hugin_objection(const GyreFile *file, const GyreCapture *capture) {
    if (file->key != NULL) {
        return "it is no file";
    }
    const char *format = capture->format;
    if (*format != '\0' && strcmp(format, "JPEG") != 0 && strcmp(format, "PNG") != 0 &&
        strcmp(format, "TIFF") != 0 && strcmp(format, "OpenEXR") != 0 && strcmp(format, "Radiance") != 0) {
        return "it cannot read that format";
    }
    return capture->has_other_bands   ? "it reads only RGB and grey"
           : is_stored_mirrored(file) ? "it cannot undo a mirroring EXIF tag"
                                      : NULL;
}

/* Left-out tiles take no number. */
static size_t number_of(const Mosaic *mosaic, const Tile *tile) {
    size_t number = 0;
    for (const Tile *before = mosaic->tiles; before < tile; before++) {
        number += !before->is_left_out;
    }
    return number;
}

/* The first tile with the same lens and size. A flat mosaic has one lens in all. */
static const Tile *lens_owner(const Mosaic *mosaic, const Tile *tile) {
    Point size = stored_size(&tile->file);
    const Tile *owner = mosaic->tiles;
    while (owner != tile &&
           (owner->is_left_out || owner->pose.lens != tile->pose.lens ||
            stored_size(&owner->file).x != size.x || stored_size(&owner->file).y != size.y)) {
        owner++;
    }
    return owner;
}

/* Hugin's distortion leads the other way, and leaves the middle of the longer edges where they are. */
static void write_lens(FILE *out, const Tile *tile) {
    Point size = stored_size(&tile->file);
    double edge = fmin(size.x, size.y) / fmax(size.x, size.y) / 4;
    double stretch = 1 + tile->pose.distortion * edge;
    fprintf(out, "v%.6f a0 b%.6f c0 d0 e0",
            2 * DEGREES * atan(size.x / 2 * stretch / tile->pose.focal_length), 1 - stretch);
}

static Matrix stored_rotation(const Tile *tile, double yaw) {
    Matrix rotation;
    memcpy(rotation.m, tile->pose.rotation, sizeof rotation.m);
    Matrix to_upright = matrix_inverse(to_stored(&tile->file));
    to_upright.m[2] = to_upright.m[5] = 0;
    return matrix_then(matrix_then(to_upright, rotation), rotation_about((Vector){0, -yaw, 0}));
}

static void write_image(FILE *out, const Mosaic *mosaic, const Tile *tile, double yaw) {
    Point size = stored_size(&tile->file);
    fprintf(out, "i w%.0f h%.0f f0 ", size.x, size.y);
    const Tile *owner = lens_owner(mosaic, tile);
    if (owner == tile) {
        write_lens(out, tile);
        fputs(" Ra0 Rb0 Rc0 Rd0 Re0 Va1 Vb0 Vc0 Vd0 Vx0 Vy0", out);
    }
    static const char *const shared[] = {"v",  "a",  "b",  "c",  "d",  "e",  "Ra", "Rb", "Rc",
                                         "Rd", "Re", "Va", "Vb", "Vc", "Vd", "Vx", "Vy"};
    for (size_t i = 0; owner != tile && i < COUNT_OF(shared); i++) {
        fprintf(out, "%s%s=%zu", i > 0 ? " " : "", shared[i], number_of(mosaic, owner));
    }
    Matrix rotation = stored_rotation(tile, yaw);
    const double *m = rotation.m;
    fprintf(out, " r%.6f p%.6f y%.6f", DEGREES * atan2(m[3], m[4]), DEGREES * atan2(-m[5], hypot(m[2], m[8])),
            DEGREES * atan2(m[2], m[8]));
    if (mosaic->kind == GYRE_SET_FLAT) {
        const double *position = tile->pose.position;
        fprintf(out, " TrX%.9f TrY%.9f TrZ%.9f", position[0], position[1], -position[2]);
    }
    fprintf(out, " n\"%s\"\n", tile->file.path);
}

static void write_lens_freedoms(FILE *out, const Mosaic *mosaic, const Tile *owner) {
    size_t users = 0;
    for (const Tile *tile = owner; tile < mosaic->tiles + mosaic->tile_count; tile++) {
        users += !tile->is_left_out && lens_owner(mosaic, tile) == owner;
    }
    size_t n = number_of(mosaic, owner);
    if (users > 1) {
        fprintf(out, "v b%zu d%zu e%zu\n", n, n, n);
    }
    /* Beside the first lens, another's view is only a matter of scale. */
    if (users >= FEWEST_FOR_VIEW || n > 0) {
        fprintf(out, "v v%zu\n", n);
    }
}

/* The first image stays where it is, and so the horizon stays level. */
static void write_freedoms(FILE *out, const Mosaic *mosaic) {
    bool fits = mosaic->kind != GYRE_SET_FLAT && mosaic_miss(mosaic) < MOST_MISS_FOR_LENS;
    for (const Tile *tile = mosaic->tiles; tile < mosaic->tiles + mosaic->tile_count; tile++) {
        size_t n = number_of(mosaic, tile);
        if (tile->is_left_out) {
            continue;
        }
        if (fits && lens_owner(mosaic, tile) == tile &&
            tile->pose.focal_length < LONGEST_FOR_LENS * hypot(tile->file.width, tile->file.height)) {
            write_lens_freedoms(out, mosaic, tile);
        }
        if (n > 0 && mosaic->kind == GYRE_SET_FLAT) {
            fprintf(out, "v TrX%zu TrY%zu TrZ%zu\n", n, n, n);
        }
        /* A scan's tiles face it squarely. */
        if (n > 0 && (mosaic->kind != GYRE_SET_FLAT || tile->pose.rotation[2] != 0)) {
            fprintf(out, "v p%zu y%zu\n", n, n);
        }
        if (n > 0) {
            fprintf(out, "v r%zu\n", n);
        }
    }
    fputs("v\n\n", out);
}

static void write_controls(FILE *out, const Mosaic *mosaic) {
    const Tile *a = NULL;
    const Tile *b = NULL;
    size_t numbers[2] = {0};
    for (const Control *control = mosaic->controls; control < mosaic->controls + mosaic->control_count;
         control++) {
        if (a == NULL || a->file.image != control->a || b->file.image != control->b) {
            a = mosaic_tile(mosaic, control->a);
            b = mosaic_tile(mosaic, control->b);
            numbers[0] = number_of(mosaic, a);
            numbers[1] = number_of(mosaic, b);
        }
        Point from = stored_spot(&a->file, control->point.a_x, control->point.a_y);
        Point to = stored_spot(&b->file, control->point.b_x, control->point.b_y);
        if (!a->is_left_out && !b->is_left_out) {
            fprintf(out, "c n%zu N%zu x%.2f y%.2f X%.2f Y%.2f t0\n", numbers[0], numbers[1], from.x, from.y,
                    to.x, to.y);
        }
    }
}

static bool repeats_a_view(const Mosaic *mosaic) {
    for (const Tile *tile = mosaic->tiles; tile < mosaic->tiles + mosaic->tile_count; tile++) {
        for (const Tile *before = mosaic->tiles; before < tile; before++) {
            if (tiles_coincide(before, tile)) {
                return true;
            }
        }
    }
    return false;
}

/* Enblend finds the better seams, but fails on an image that adds next to nothing to those before it. So they
 * come from one end to the other, and where views repeat, Hugin's own blender takes over. That one cannot
 * close a ring. */
static const char *blender_for(const Mosaic *mosaic, const Sheet *sheet) {
    return !repeats_a_view(mosaic) ? "enblend"
           : sheet->field_of_view < 2 * M_PI
               ? "internal\n#hugin_verdandiOptions --seam=blend"
               : "enblend\n#hugin_enblendOptions --parameter=overlap-check-threshold=0";
}

void hugin_write_project(FILE *out, Mosaic *mosaic) {
    Sheet sheet = sheet_for(mosaic);
    sheet_sort_tiles(&sheet, mosaic);
    fprintf(out,
            "# hugin project file\n#hugin_ptoversion 2\np f%d w%d h%d v%.6f E0 R0 n\"TIFF_m c:LZW "
            "r:CROP\"\nm i0\n\n",
            (int)sheet.projection, sheet.width, sheet.height, DEGREES * sheet.field_of_view);
    for (const Tile *tile = mosaic->tiles; tile < mosaic->tiles + mosaic->tile_count; tile++) {
        if (!tile->is_left_out) {
            write_image(out, mosaic, tile, sheet.yaw);
        }
    }
    fputc('\n', out);
    write_freedoms(out, mosaic);
    write_controls(out, mosaic);
    fprintf(out,
            "\n#hugin_optimizeReferenceImage 0\n#hugin_blender %s\n#hugin_outputLDRBlended true\n"
            "#hugin_outputImageType jpg\n#hugin_outputJPEGQuality 92\n",
            blender_for(mosaic, &sheet));
}
