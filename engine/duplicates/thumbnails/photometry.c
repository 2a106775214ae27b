#include "engine/duplicates/thumbnails/photometry.h"

#include "base/numbers.h"
#include "base/ranking.h"
#include "engine/duplicates/thumbnails/blocks.h"
#include "engine/duplicates/thumbnails/framing.h"

#include <math.h>
#include <stdlib.h>

/* Variances of blur, in fixed pixels: a thumbnail's own, that of the coarse alignment, and that of the fine
 * one and the comparison. The last hides JPEG's noise and the differences between resampling filters. */
static const double OWN_BLUR = 0.3;
static const double COARSE_BLUR = 5;
static const double FINE_BLUR = 0.9;

/* A variance, in square pixels. With unlimited blur, any two pictures would come to agree. */
static const double MOST_BLUR = 12;

/* The moving picture's contrast is taken to lie between these multiples of the fixed one's. */
static const double LEAST_GAIN = 0.05;
static const double MOST_GAIN = 4;

/* In fixed pixels: how far the blur carries in what lies beyond the other picture's edge. */
static const double EDGE_BLEED = 2;

/* The alignment has few unknowns, so a sample of the pixels fits it. Colours are compared in patches. */
enum { SAMPLES = 2500, PATCH = 16 };

typedef struct {
    Plane fixed, moving, spare, warped;
    const ThumbnailPair *pair;
    Alignment alignment;
    double growth; /* the area of a fixed pixel, in moving ones */
    double
        extra_blur; /* how much more the fixed picture has; negative if the moving one is the blurred one */
    int stride;
} Workspace;

static Alignment unrefined(const ThumbnailPair *pair) {
    return (Alignment){.homography = pair->homography,
                       .scale = 2.0 / max_int(pair->fixed->width, pair->fixed->height),
                       .tone = {128, 1}};
}

static void prepare_planes(Workspace *work, Tone tone, double blur) {
    plane_from_picture(work->pair->fixed, tone, &work->fixed);
    plane_from_picture(work->pair->moving, tone, &work->moving);
    plane_blur(&work->fixed, blur - OWN_BLUR + fmax(-work->extra_blur, 0), &work->spare);
    plane_blur(&work->moving, (blur + fmax(work->extra_blur, 0)) * work->growth - OWN_BLUR, &work->spare);
}

static void align(Workspace *work, Tone tone, double blur) {
    Alignment *alignment = &work->alignment;
    prepare_planes(work, tone, blur);
    alignment->tone[3] = 0;
    alignment_refine(&work->fixed, &work->moving, work->pair->ignored, work->stride, alignment);
    /* Blurring by a small variance adds half that times the Laplacian. */
    double found = 2 * alignment->tone[3] / fmax(alignment->tone[1], LEAST_GAIN) / work->growth;
    work->extra_blur = fmin(fmax(work->extra_blur + found, -MOST_BLUR), MOST_BLUR);
}

static BlockTally compare(Workspace *work, Tone tone) {
    prepare_planes(work, tone, FINE_BLUR);
    Plane *warped = &work->warped;
    warped->width = work->fixed.width;
    warped->height = work->fixed.height;
    for (int y = 0; y < warped->height; y++) {
        for (int x = 0; x < warped->width; x++) {
            Point point = alignment_apply(&work->alignment, x, y);
            bool is_shared = !work->pair->ignored[y * warped->width + x] &&
                             plane_holds(&work->moving, point, EDGE_BLEED * sqrt(work->growth));
            warped->values[y * warped->width + x] =
                is_shared ? (float)alignment_tone(&work->alignment, plane_sample(&work->moving, point)) : NAN;
        }
    }
    /* Noise in the moving picture grows with its contrast. */
    float noise = work->pair->noise * (float)fmin(fmax(work->alignment.tone[1], 1), MOST_GAIN);
    return blocks_compare(&work->fixed, warped, noise);
}

/* The largest difference of a channel's mean; NaN if the two share less than half of the patch. */
static float patch_difference(const Workspace *work, int left, int top) {
    const Picture *fixed = work->pair->fixed;
    const Picture *moving = work->pair->moving;
    int sums[3] = {0};
    int count = 0;
    int total = 0;
    for (int y = top; y < min_int(top + PATCH, fixed->height); y += 2) {
        for (int x = left; x < min_int(left + PATCH, fixed->width); x += 2, total++) {
            int there = pixel_at(moving, alignment_apply(&work->alignment, x, y));
            for (int channel = 0; there >= 0 && !work->pair->ignored[y * fixed->width + x] && channel < 3;
                 channel++) {
                sums[channel] += picture_pixel(fixed, x, y)[channel] - moving->rgb[3 * there + channel];
                count += channel == 0;
            }
        }
    }
    return 2 * count > total
               ? (float)max_int(abs(sums[0]), max_int(abs(sums[1]), abs(sums[2]))) / (float)count
               : NAN;
}

/* The upper quartile over patches, which are large enough for noise and misalignment to cancel. */
static double colour_difference(const Workspace *work) {
    Ranked differences[PLANE_PIXELS / (PATCH * PATCH)];
    size_t count = 0;
    for (int top = 0; top < work->fixed.height; top += PATCH) {
        for (int left = 0; left < work->fixed.width; left += PATCH) {
            differences[count] = (Ranked){patch_difference(work, left, top), (uint32_t)count};
            count += !isnan(differences[count].score);
        }
    }
    ranking_sort(differences, count, count / 4 + 1);
    return count > 0 ? differences[count / 4].score : INFINITY;
}

static Photometry measure(Workspace *work, Tone tone, const SamePictureLimits *limits) {
    float noise = work->pair->noise;
    align(work, tone, FINE_BLUR);
    BlockTally tally = compare(work, tone);
    if (same_picture_is_plain(&tally, limits)) {
        /* In a plain picture a shift looks like a change of tone, and the two drift together. */
        work->alignment = unrefined(work->pair);
        tally = compare(work, tone);
        tally.textured = 0;
    }
    return (Photometry){tally,
                        framing_measure(&work->warped, &work->moving, &work->alignment, work->growth, noise),
                        work->pair->magnification,
                        noise,
                        colour_difference(work),
                        work->extra_blur};
}

bool photometry_measure(const ThumbnailPair *pair, const SamePictureLimits *limits, Photometry *photometry) {
    Workspace *work = malloc(sizeof *work);
    if (work == NULL) {
        return false;
    }
    const Picture *fixed = pair->fixed;
    const Picture *moving = pair->moving;
    double shared =
        matrix_share_within(&pair->homography, fixed->width, fixed->height, moving->width, moving->height);
    work->pair = pair;
    work->alignment = unrefined(pair);
    work->growth = fmax(pair->growth, 1);
    work->extra_blur = 0;
    work->stride = max_int((int)sqrt(shared * fixed->width * fixed->height / SAMPLES), 1);

    /* A wide blur would smear a border into the picture; and what has a border is not warped. */
    if (!pair->is_covered) {
        align(work, TONE_LUMA, COARSE_BLUR);
    }
    *photometry = measure(work, TONE_LUMA, limits);
    Retry retry = same_picture_retry(photometry, limits);
    if (retry == RETRY_FROM_COARSER) {
        align(work, TONE_LUMA, 2 * COARSE_BLUR);
    }
    if (retry != RETRY_NONE) {
        *photometry = measure(work, retry == RETRY_BRIGHTEST_CHANNEL ? TONE_BRIGHTEST : TONE_LUMA, limits);
    }
    free(work);
    return true;
}
