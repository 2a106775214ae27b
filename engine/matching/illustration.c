/* gyre_match_draw. */
#include "base/numbers.h"
#include "engine/engine.h"
#include "engine/options.h"
#include "extract/drawing.h"
#include "extract/encode.h"

#include <math.h>
#include <string.h>

/* More lines than this would hide the pictures; the other inliers get their dots only. */
enum {
    PANEL_WIDTH = 900,
    PANEL_HEIGHT = 640,
    GAP = 12,
    MOST_LINES = 40,
    OUTLINE_STEPS = 100,
    BACKGROUND = 24
};

static const Pen LINE = {{255, 224, 64}, 0.75F, 1.1F};
static const Pen HALO = {{0, 0, 0}, 0.6F, 6.5F};
static const Pen DOT = {{255, 224, 64}, 1, 4};
static const Pen OUTLINE = {{0, 230, 255}, 1, 3};

typedef struct {
    Picture picture;
    Matrix placing; /* from the full-size image to the canvas */
} Panel;

static GyreStatus load_panel(const GyreEngine *engine, const GyreSource *source, Panel *panel,
                             GyreError *error) {
    Picture decoded;
    GyreStatus status =
        engine_decode(engine, source, WHOLE_IMAGE, 2 * PANEL_WIDTH * PANEL_HEIGHT, &decoded, error);
    if (status == GYRE_OK) {
        double scale =
            fmin(fmin((double)PANEL_WIDTH / decoded.width, (double)PANEL_HEIGHT / decoded.height), 2);
        status = picture_resample(&decoded, decoded.width, decoded.height,
                                  max_int((int)(decoded.width * scale), 1),
                                  max_int((int)(decoded.height * scale), 1), &panel->picture, error);
    }
    picture_free(&decoded);
    return status;
}

static void place_panel(Picture *canvas, Panel *panel, int left) {
    const Picture *picture = &panel->picture;
    int top = (canvas->height - picture->height) / 2;
    draw_picture(canvas, picture, left, top);
    panel->placing = matrix_then(
        matrix_resizing(picture->full_width, picture->full_height, picture->width, picture->height),
        matrix_scaling(1, 1, left, top));
}

static Point outline_point(const Picture *picture, int step) {
    double along = (double)(step % OUTLINE_STEPS) / OUTLINE_STEPS;
    const Point points[] = {{along, 0}, {1, along}, {1 - along, 1}, {0, 1 - along}};
    Point point = points[step / OUTLINE_STEPS % 4];
    return (Point){point.x * (picture->full_width - 1), point.y * (picture->full_height - 1)};
}

/* In short steps, of which those that land on the other picture are drawn. */
static void draw_outline(Picture *canvas, const Panel *from, Matrix homography, const Panel *to) {
    Matrix map = matrix_then(homography, to->placing);
    for (int step = 0; step < 4 * OUTLINE_STEPS; step++) {
        Point start = outline_point(&from->picture, step);
        Point end = outline_point(&from->picture, step + 1);
        if (matrix_lands_within(&homography, start, to->picture.full_width, to->picture.full_height) &&
            matrix_lands_within(&homography, end, to->picture.full_width, to->picture.full_height)) {
            draw_line(canvas, matrix_apply(&map, start), matrix_apply(&map, end), &OUTLINE);
        }
    }
}

static void draw_inliers(Picture *canvas, const Panel panels[2], const GyreMatch *match) {
    for (size_t i = match->inliers != NULL ? match->inlier_count : 0; i-- > 0;) {
        const GyreCorrespondence *inlier = &match->inliers[i];
        Point ends[2] = {matrix_apply(&panels[0].placing, (Point){inlier->a_x, inlier->a_y}),
                         matrix_apply(&panels[1].placing, (Point){inlier->b_x, inlier->b_y})};
        for (int side = 0; side < 2; side++) {
            draw_line(canvas, ends[side], ends[side], &HALO);
            draw_line(canvas, ends[side], ends[side], &DOT);
        }
        if (i < MOST_LINES) {
            draw_line(canvas, ends[0], ends[1], &LINE);
        }
    }
}

static void illustrate(Picture *canvas, Panel panels[2], const GyreMatch *match) {
    memset(canvas->rgb, BACKGROUND, (size_t)canvas->width * canvas->height * 3);
    place_panel(canvas, &panels[0], 0);
    place_panel(canvas, &panels[1], panels[0].picture.width + GAP);
    draw_inliers(canvas, panels, match);
    if (match->homography != NULL) {
        Matrix homography;
        memcpy(homography.m, match->homography, sizeof homography.m);
        draw_outline(canvas, &panels[0], homography, &panels[1]);
        draw_outline(canvas, &panels[1], matrix_inverse(homography), &panels[0]);
    }
}

GyreStatus gyre_match_draw(GyreEngine *engine, const char *a, const char *b, const GyreMatch *match,
                           const char *name, uint8_t **bytes, size_t *size, GyreError *error) {
    GyrePictureOptions options = {sizeof options, name};
    return gyre_match_draw_from(engine, SOURCE_AT(a), SOURCE_AT(b), match, &options, bytes, size, error);
}

GyreStatus gyre_match_draw_from(GyreEngine *engine, const GyreSource *a, const GyreSource *b,
                                const GyreMatch *match, const GyrePictureOptions *options, uint8_t **bytes,
                                size_t *size, GyreError *error) {
    *bytes = NULL;
    Panel panels[2] = {0};
    Picture canvas = {0};
    const char *name = NULL;
    GyreStatus status = options_read_picture_name(options, &name, error);
    status = status == GYRE_OK ? load_panel(engine, a, &panels[0], error) : status;
    if (status == GYRE_OK) {
        status = load_panel(engine, b, &panels[1], error);
    }
    if (status == GYRE_OK) {
        status = picture_new(panels[0].picture.width + GAP + panels[1].picture.width,
                             max_int(panels[0].picture.height, panels[1].picture.height), &canvas, error);
    }
    if (status == GYRE_OK) {
        illustrate(&canvas, panels, match);
        status = picture_encode(&canvas, name, bytes, size, error);
    }
    picture_free(&canvas);
    picture_free(&panels[0].picture);
    picture_free(&panels[1].picture);
    return status;
}
