#include "engine/copies/agreement.h"

#include "base/numbers.h"
#include "base/ranking.h"
#include "engine/copies/blocks.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Variances of blur, in still pixels: a thumbnail's own, that of the coarse alignment, and that of the fine
 * one and the comparison. The last hides JPEG's noise and the differences between resampling filters. */
static const double OWN_BLUR = 0.3;
static const double COARSE_BLUR = 5;
static const double FINE_BLUR = 0.9;

/* A picture is "blurred" beside the other from this variance on. */
static const double VISIBLE_BLUR = 0.7;
static const double MOST_BLUR = 12;

/* The median difference of textured blocks, as a share of their contrast. */
static const double MOST_MISFIT = 0.3;

/* In still pixels: how far the blur carries in what lies beyond the other picture's edge. */
static const double EDGE_BLEED = 2;

enum { SAMPLES = 2500, PATCH = 16, LEAST_TEXTURED = 12 };

typedef struct {
    Plane still, moving, spare, warped;
    const Overlay *overlay;
    Alignment alignment;
    double growth; /* the area of a still pixel, in moving ones */
    double
        extra_blur; /* how much more the still picture has; negative if the moving one is the blurred one */
    int stride;
} Bench;

static Alignment unrefined(const Overlay *overlay) {
    return (Alignment){.homography = overlay->homography,
                       .scale = 2.0 / max_int(overlay->still->width, overlay->still->height),
                       .tone = {128, 1}};
}

static void prepare_planes(Bench *bench, Tone tone, double blur) {
    plane_from_picture(bench->overlay->still, tone, &bench->still);
    plane_from_picture(bench->overlay->moving, tone, &bench->moving);
    plane_blur(&bench->still, blur - OWN_BLUR + fmax(-bench->extra_blur, 0), &bench->spare);
    plane_blur(&bench->moving, (blur + fmax(bench->extra_blur, 0)) * bench->growth - OWN_BLUR, &bench->spare);
}

static void align(Bench *bench, Tone tone, double blur) {
    Alignment *alignment = &bench->alignment;
    prepare_planes(bench, tone, blur);
    alignment->tone[3] = 0;
    alignment_refine(&bench->still, &bench->moving, bench->overlay->ignored, bench->stride, alignment);
    /* Blurring by a small variance adds half that times the Laplacian. */
    double found = 2 * alignment->tone[3] / fmax(alignment->tone[1], 0.05) / bench->growth;
    bench->extra_blur = fmin(fmax(bench->extra_blur + found, -MOST_BLUR), MOST_BLUR);
}

static BlockTally compare(Bench *bench, Tone tone) {
    prepare_planes(bench, tone, FINE_BLUR);
    Plane *warped = &bench->warped;
    warped->width = bench->still.width;
    warped->height = bench->still.height;
    for (int y = 0; y < warped->height; y++) {
        for (int x = 0; x < warped->width; x++) {
            Point point = alignment_apply(&bench->alignment, x, y);
            bool is_shared = !bench->overlay->ignored[y * warped->width + x] &&
                             plane_holds(&bench->moving, point, EDGE_BLEED * sqrt(bench->growth));
            warped->values[y * warped->width + x] =
                is_shared ? (float)alignment_tone(&bench->alignment, plane_sample(&bench->moving, point))
                          : NAN;
        }
    }
    /* Noise in the moving picture grows with its contrast. */
    float noise = bench->overlay->noise * (float)fmin(fmax(bench->alignment.tone[1], 1), 4);
    return blocks_compare(&bench->still, warped, noise);
}

/* The largest difference of a channel's mean; NaN if the two share less than half of the patch. */
static float patch_difference(const Bench *bench, int left, int top) {
    const Picture *still = bench->overlay->still;
    const Picture *moving = bench->overlay->moving;
    int sums[3] = {0};
    int count = 0;
    int total = 0;
    for (int y = top; y < min_int(top + PATCH, still->height); y += 2) {
        for (int x = left; x < min_int(left + PATCH, still->width); x += 2, total++) {
            int there = pixel_at(moving, alignment_apply(&bench->alignment, x, y));
            for (int channel = 0; there >= 0 && !bench->overlay->ignored[y * still->width + x] && channel < 3;
                 channel++) {
                sums[channel] += picture_pixel(still, x, y)[channel] - moving->rgb[3 * there + channel];
                count += channel == 0;
            }
        }
    }
    return 2 * count > total
               ? (float)max_int(abs(sums[0]), max_int(abs(sums[1]), abs(sums[2]))) / (float)count
               : NAN;
}

/* The upper quartile over patches, which are large enough for noise and misalignment to cancel. */
static double colour_difference(const Bench *bench) {
    Ranked differences[PLANE_PIXELS / (PATCH * PATCH)];
    size_t count = 0;
    for (int top = 0; top < bench->still.height; top += PATCH) {
        for (int left = 0; left < bench->still.width; left += PATCH) {
            differences[count] = (Ranked){patch_difference(bench, left, top), (uint32_t)count};
            count += !isnan(differences[count].score);
        }
    }
    ranking_sort(differences, count, count / 4 + 1);
    return count > 0 ? differences[count / 4].score : INFINITY;
}

static bool is_marked(const BlockTally *tally) {
    return tally->changed > 1 + tally->textured / 100;
}

/* With little texture there is little evidence, so then the colours themselves must be the same. */
static bool plain_pictures_agree(const BlockTally *tally, double colour, double noise) {
    return colour < 1.2 + noise && tally->changed == 0 && tally->off_tone == 0 &&
           tally->misfit < 2 * MOST_MISFIT && tally->pattern > 0.9;
}

/* `is_exact` is for an edit that should have left every block as it was. */
static bool textures_agree(const BlockTally *tally, bool is_exact) {
    /* Lettering is thin, and all lighter or all darker than what it lies on. What has moved or changed is
     * not. */
    bool is_lettering =
        tally->one_sided > 0.85 && tally->solid < 0.25 && tally->changed <= 0.2 * tally->textured;
    int allowed = is_exact ? tally->textured / 200 : 1 + tally->textured / 25;
    return tally->misfit < MOST_MISFIT &&
           tally->moved <=
               (is_exact ? 1 + tally->textured / 100 : 2 + tally->textured / 30) + tally->changed / 4 &&
           (tally->changed <= allowed || is_lettering) &&
           tally->off_tone <= (is_exact ? tally->changed : tally->count / 10) + tally->count / 50;
}

static bool is_plain(const BlockTally *tally) {
    return tally->textured < LEAST_TEXTURED || tally->textured * 8 < tally->count;
}

static bool tally_agrees(const BlockTally *tally, const Agreement *agreement, double colour, double noise) {
    return is_plain(tally) ? plain_pictures_agree(tally, colour, noise)
                           : textures_agree(tally, agreement->framing.is_square && !agreement->recoloured);
}

static BlockTally judge(Bench *bench, Tone tone, Agreement *agreement) {
    float noise = bench->overlay->noise;
    align(bench, tone, FINE_BLUR);
    BlockTally tally = compare(bench, tone);
    if (is_plain(&tally)) {
        /* In a plain picture a shift looks like a change of tone, and the two drift together. */
        bench->alignment = unrefined(bench->overlay);
        tally = compare(bench, tone);
        tally.textured = 0;
    }
    double colour = colour_difference(bench);
    *agreement = (Agreement){
        .recoloured = colour > 2 + 3 * noise,
        .framing = framing_measure(&bench->warped, &bench->moving, &bench->alignment, bench->growth, noise)};
    agreement->agrees = tally_agrees(&tally, agreement, colour, noise);
    return tally;
}

bool agreement_measure(const Overlay *overlay, Agreement *agreement) {
    Bench *bench = malloc(sizeof *bench);
    if (bench == NULL) {
        return false;
    }
    const Picture *still = overlay->still;
    const Picture *moving = overlay->moving;
    double shared =
        matrix_share_within(&overlay->homography, still->width, still->height, moving->width, moving->height);
    bench->overlay = overlay;
    bench->alignment = unrefined(overlay);
    bench->growth = fmax(overlay->growth, 1);
    bench->extra_blur = 0;
    bench->stride = max_int((int)sqrt(shared * still->width * still->height / SAMPLES), 1);

    /* A wide blur would smear a frame into the picture; and what is framed is not bent. */
    if (!overlay->is_framed) {
        align(bench, TONE_LUMA, COARSE_BLUR);
    }
    BlockTally tally = judge(bench, TONE_LUMA, agreement);
    bool is_near = tally.misfit < 2 * MOST_MISFIT;
    if (is_near && agreement->recoloured && !(agreement->agrees && agreement->framing.is_square)) {
        tally = judge(bench, TONE_BRIGHTEST, agreement);
    } else if (is_near && !agreement->agrees && !agreement->framing.is_square &&
               tally.moved < tally.textured / 3) {
        /* A strong bend reaches the corners only at a second try. */
        align(bench, TONE_LUMA, 2 * COARSE_BLUR);
        tally = judge(bench, TONE_LUMA, agreement);
    }
    agreement->marked = is_marked(&tally) && tally.one_sided > 0.85 && !agreement->recoloured;
    agreement->cleaner = agreement->marked ? tally.cleaner : 0;
    agreement->blurred = !is_plain(&tally) && fabs(bench->extra_blur) > VISIBLE_BLUR;
    agreement->sharper = !agreement->blurred ? 0 : bench->extra_blur < 0 ? 1 : -1;
    free(bench);
    return true;
}
