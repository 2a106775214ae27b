#include "engine/duplicates/confirm/confirm.h"

#include "base/error.h"
#include "base/numbers.h"
#include "engine/duplicates/confirm/registration.h"
#include "engine/duplicates/confirm/residual.h"
#include "engine/duplicates/confirm/strips.h"
#include "extract/facts/inspect.h"
#include "extract/profile.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

/* In coarse pixels. An image that reaches further than this past the other is not worth predicting. */
static const double HOPELESS_OVERHANG = 2;

/* After a sample of this many tiles, an image is not predicted further if this share of its blocks fail. Nor
 * is it if its strict excess is this many times the other's, which is taken to be some tenths of a grey
 * level at least, unless it seems to have been made from the other. */
enum { SAMPLE_TILES = 16 };
static const double HOPELESS_FAILING_SHARE = 0.25;
static const double HOPELESS_EXCESS = 3;
static const double LEAST_EXCESS = 0.3;
static const double HOPELESS_CENTRED_SHARE = 0.6;

/* For all threads together. */
static const size_t MEMORY_BUDGET = (size_t)800 << 20;

/* What transparent pixels are laid on. Any colour would do. */
enum { BACKGROUND = 128 };

/* Side 0 is the coarse image, and side 1 the fine one. */
typedef struct {
    const Original *originals[2];
    const Observer *observer;
    const ConfirmKernels *kernels;
    Window *windows;
    Strips strips;
    bool converts_colours; /* the source is taken from its own profile to sRGB */
    int converted_side;
    bool have_same_pixels; /* so far, and the same way up */
    double overhangs[2];
    ResidualSums sums[2];
} FilePair;

void confirmer_free(Confirmer *confirmer) {
    window_free(&confirmer->windows[0]);
    window_free(&confirmer->windows[1]);
}

size_t confirm_memory(const Original originals[2]) {
    size_t windows = 0;
    for (int i = 0; i < 2; i++) {
        windows += min_size((size_t)originals[i].record->width * originals[i].record->height, STRIP_PIXELS);
    }
    return windows * WINDOW_CHANNELS +
           max_size((size_t)originals[0].file->stamp.size, (size_t)originals[1].file->stamp.size);
}

int confirm_threads(size_t memory, int threads) {
    return (int)max_size(min_size(MEMORY_BUDGET / max_size(memory, 1), (size_t)threads), 1);
}

static GyreStatus name_file(const Original *original, GyreStatus status, const GyreError *cause,
                            GyreError *error) {
    return status == GYRE_OK ? GYRE_OK
           : status == GYRE_ERROR_MEMORY
               ? FAIL_MEMORY(error)
               : FAIL(error, status, "cannot compare '%s': %s", original->file->path, cause->message);
}

static GyreStatus convert_colours(const ImageFile *file, Window *window, GyreError *error) {
    Packet profile;
    GyreStatus status = inspect_profile(file, &profile, error);
    if (status == GYRE_OK && profile.size > 0) {
        profile_convert_to_srgb(profile.bytes, profile.size, window->pixels,
                                (size_t)window->rect.width * window->rect.height, WINDOW_CHANNELS);
    }
    free(profile.bytes);
    return status;
}

/* Only one file's bytes are held at a time. */
static GyreStatus read_window(FilePair *pair, int number, int side, GyreError *error) {
    const Original *original = pair->originals[side];
    WindowRequest request = strips_request(&pair->strips, number, side);
    ImageFile file;
    GyreError cause;
    GyreStatus status = image_file_read_known(original->file->path, &original->record->hash, &file, &cause);
    status = status == GYRE_OK ? window_decode(&file, &request, &pair->windows[side], &cause) : status;
    if (status == GYRE_OK && pair->converts_colours && side == pair->converted_side) {
        status = convert_colours(&file, &pair->windows[side], &cause);
    }
    image_file_free(&file);
    return name_file(original, status, &cause, error);
}

static bool windows_are_equal(const Window windows[2], const AxisMap *map, Rect region) {
    Rect there = axis_map_rect(map, region);
    Rect held = rect_intersect(there, windows[1].rect);
    bool are_equal = axis_map_is_exact(map) && held.width == there.width && held.height == there.height;
    int step = map->scale[0] > 0 ? WINDOW_CHANNELS : -WINDOW_CHANNELS;
    for (int y = region.y; are_equal && y < region.y + region.height; y++) {
        const uint8_t *first = window_pixel(&windows[0], region.x, y);
        const uint8_t *second =
            window_pixel(&windows[1], (int)axis_map_apply(map, 0, region.x), (int)axis_map_apply(map, 1, y));
        for (int x = 0; x < region.width; x++) {
            are_equal &= memcmp(first + x * WINDOW_CHANNELS, second + x * step, WINDOW_CHANNELS) == 0;
        }
    }
    return are_equal;
}

/* Resizers leave anything at all in the colours of pixels that do not show. */
static void flatten(Window *window) {
    uint8_t *end = window->pixels + (size_t)window->rect.width * window->rect.height * WINDOW_CHANNELS;
    for (uint8_t *pixel = window->pixels; pixel < end; pixel += WINDOW_CHANNELS) {
        for (int channel = 0; pixel[3] < 255 && channel < 3; channel++) {
            pixel[channel] =
                (uint8_t)((pixel[channel] * pixel[3] + BACKGROUND * (255 - pixel[3]) + 127) / 255);
        }
    }
}

static void measure_overhangs(FilePair *pair) {
    const Strips *strips = &pair->strips;
    for (int axis = 0; axis < 2; axis++) {
        double start = axis_map_apply(&strips->map, axis, -0.5) + 0.5;
        double end = axis_map_apply(&strips->map, axis, strips->sizes[0][axis] - 0.5) + 0.5;
        double step = fabs(strips->map.scale[axis]);
        double before = -fmin(start, end) / step;
        double after = (fmax(start, end) - strips->sizes[1][axis]) / step;
        pair->overhangs[0] = fmax(pair->overhangs[0], fmax(before, after));
        pair->overhangs[1] = fmax(pair->overhangs[1], fmax(-before, -after));
    }
}

static bool is_predictable(const FilePair *pair, int side) {
    return pair->overhangs[side] < HOPELESS_OVERHANG && (side == 0 || pair->strips.shrink == 1) &&
           !(pair->converts_colours && side == pair->converted_side);
}

typedef struct {
    Rect region;
    Resampler resampler;
    NoiseModel model;
    ResidualSums sample;
} Attempt;

static bool take_sample(const FilePair *pair, int side, Rect core, Attempt *attempt) {
    const Window *target = &pair->windows[side];
    AxisMap map = pair->strips.map;
    *attempt = (Attempt){.region = rect_intersect(side == 0 ? core : axis_map_rect(&map, core), target->rect),
                         .resampler = resampler_plain(pair->kernels, &pair->windows[!side],
                                                      side == 0 ? map : axis_map_inverse(map))};
    if (!is_predictable(pair, side) || pair->sums[side].is_partial ||
        attempt->region.width * attempt->region.height == 0) {
        return true;
    }
    if (!registration_choose_filter(target, attempt->region, &attempt->resampler)) {
        return false;
    }
    attempt->model = noise_model_for(target, pair->originals[side]->facts, &attempt->resampler,
                                     pair->originals[!side]->facts);
    return residual_measure(target, attempt->region, &attempt->resampler, &attempt->model, SAMPLE_TILES,
                            &attempt->sample);
}

/* Giving up can only keep a file, so these need not be exact. */
static bool is_hopeless(const FilePair *pair, const Attempt attempts[2], int side) {
    const ResidualSums *own = &attempts[side].sample;
    const ResidualSums *other = &attempts[!side].sample;
    bool fits_far_worse =
        other->luma_blocks > 0 && pair->originals[side]->facts->coding != CODING_LOSSY &&
        other->centred < HOPELESS_CENTRED_SHARE * other->counted &&
        sqrt(own->strict_excess / own->luma_blocks) >
            HOPELESS_EXCESS * fmax(sqrt(other->strict_excess / other->luma_blocks), LEAST_EXCESS);
    return fits_far_worse || own->failing > HOPELESS_FAILING_SHARE * own->blocks;
}

/* Most pairs have a plainly better file, which is not worth predicting in full. A sample shows which. */
static bool predict_both(FilePair *pair, Rect core) {
    Attempt attempts[2];
    bool done = take_sample(pair, 0, core, &attempts[0]) && take_sample(pair, 1, core, &attempts[1]);
    for (int side = 0; done && side < 2; side++) {
        Attempt *attempt = &attempts[side];
        ResidualSums *sums = &pair->sums[side];
        if (attempt->sample.blocks == 0) {
            continue;
        }
        if (sums->blocks == 0 && (!attempt->sample.is_partial || is_hopeless(pair, attempts, side))) {
            *sums = attempt->sample;
        } else {
            done = residual_measure(&pair->windows[side], attempt->region, &attempt->resampler,
                                    &attempt->model, INT_MAX, sums);
        }
    }
    return done;
}

static bool both_fit_in_windows(const Original *const originals[2]) {
    bool fit = true;
    for (int side = 0; side < 2; side++) {
        const Facts *facts = originals[side]->facts;
        fit &= facts->bit_depth <= 8 && !facts->is_float && !facts->has_other_bands;
    }
    return fit;
}

/* As far as the windows show. */
static bool is_identical(const FilePair *pair) {
    return pair->have_same_pixels && pair->overhangs[0] + pair->overhangs[1] == 0;
}

static bool compare_strip(FilePair *pair, int number) {
    Strips *strips = &pair->strips;
    Window *windows = pair->windows;
    Rect core = strips_core(strips, number);
    RegistrationTask task = {.target = &windows[0],
                             .region = rect_intersect(rect_intersect(core, strips->shared), windows[0].rect),
                             .uncertainty = strips->uncertainty};
    memcpy(task.sizes, strips->sizes, sizeof task.sizes);
    Resampler resampler = resampler_plain(pair->kernels, &windows[1], strips->map);
    if (!registration_refine(&task, &resampler)) {
        return false;
    }
    strips->map = resampler.map;
    measure_overhangs(pair);

    pair->have_same_pixels = pair->have_same_pixels &&
                             windows_are_equal(windows, &strips->map, rect_intersect(core, windows[0].rect));
    if (is_identical(pair) && strips->strip_count == 1 && both_fit_in_windows(pair->originals)) {
        return true;
    }
    for (int side = 0; side < 2; side++) {
        if (pair->originals[side]->facts->is_transparent) {
            flatten(&windows[side]);
        }
    }
    return predict_both(pair, core);
}

static GyreStatus compare_strips(FilePair *pair, GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (int number = 0; status == GYRE_OK && number < pair->strips.strip_count; number++) {
        status = number > 0 ? observer_progress(pair->observer, "confirming", 0, 0, error) : GYRE_OK;
        status = status == GYRE_OK ? read_window(pair, number, 0, error) : status;
        status = status == GYRE_OK ? read_window(pair, number, 1, error) : status;
        status = status == GYRE_OK && !compare_strip(pair, number) ? FAIL_MEMORY(error) : status;
    }
    return status;
}

static Prediction summarise(const FilePair *pair, int side) {
    const ResidualSums *sums = &pair->sums[side];
    if (!is_predictable(pair, side) || sums->blocks == 0) {
        return (Prediction){0};
    }
    Point place = matrix_apply(&pair->strips.to_upright[side], (Point){sums->x, sums->y});
    return (Prediction){.is_measured = true,
                        .is_whole = !sums->is_partial,
                        .x = (int32_t)lround(place.x),
                        .y = (int32_t)lround(place.y),
                        .worst = sums->worst,
                        .failing_share = (float)(sums->failing / sums->blocks),
                        .misfit = (float)sqrt(sums->excess / sums->ceiling),
                        .residual = (float)sqrt(sums->residual / sums->luma_blocks),
                        .strict_excess = (float)sqrt(sums->strict_excess / sums->luma_blocks),
                        .coefficient_count = (int32_t)fmin(sums->counted, INT32_MAX),
                        .centred_share = (float)(sums->centred / fmax(sums->counted, 1)),
                        .outside_share = (float)(sums->outside / fmax(sums->counted, 1)),
                        .tone_error = (float)sqrt(sums->tone_error / sums->blocks)};
}

static GyreStatus digest_samples(const Original *original, SampleDigest *digest, GyreError *error) {
    ImageFile file;
    GyreError cause;
    GyreStatus status = image_file_read_known(original->file->path, &original->record->hash, &file, &cause);
    status = status == GYRE_OK ? window_digest_samples(&file, digest, &cause) : status;
    image_file_free(&file);
    return name_file(original, status, &cause, error);
}

/* For two whose windows were equal, which have only 8 bits of four bands. */
static GyreStatus compare_samples(const Original *const originals[2], int32_t *are_same, GyreError *error) {
    *are_same = both_fit_in_windows(originals);
    if (*are_same || originals[0]->record->origin.orientation != originals[1]->record->origin.orientation) {
        return GYRE_OK;
    }
    SampleDigest digests[2];
    GyreStatus status = digest_samples(originals[0], &digests[0], error);
    status = status == GYRE_OK ? digest_samples(originals[1], &digests[1], error) : status;
    *are_same = status == GYRE_OK && memcmp(&digests[0], &digests[1], sizeof *digests) == 0;
    return status;
}

/* A file in a wide colour space is often shared as sRGB. Then its converted pixels are the prediction. */
static GyreStatus try_converted(const FilePair *plain, Confirmation *confirmation, GyreError *error) {
    bool has_profile = facts_have_kind(plain->originals[0]->facts, TAG_PROFILE);
    int target = has_profile;
    Prediction *prediction = &confirmation->predictions[target != plain->strips.coarse];
    if (has_profile == facts_have_kind(plain->originals[1]->facts, TAG_PROFILE) || !(prediction->worst > 1)) {
        return GYRE_OK;
    }
    FilePair pair = {{plain->originals[0], plain->originals[1]},
                     plain->observer,
                     plain->kernels,
                     plain->windows,
                     plain->strips,
                     .converts_colours = true,
                     .converted_side = !target};
    GyreStatus status = compare_strips(&pair, error);
    Prediction converted = summarise(&pair, target);
    *prediction = converted.is_whole && converted.misfit < prediction->misfit ? converted : *prediction;
    return status;
}

static GyreStatus compare_pixels(Confirmer *confirmer, const Original originals[2],
                                 const Resemblance *resemblance, const GyreEngine *engine,
                                 Confirmation *confirmation, GyreError *error) {
    FilePair pair = {.observer = &engine->observer,
                     .kernels = confirm_kernels(engine->level),
                     .windows = confirmer->windows,
                     .have_same_pixels = (resemblance->relations & (GYRE_MIRRORED | GYRE_ROTATED)) == 0};
    if (!strips_plan((const ImageRecord *[]){originals[0].record, originals[1].record}, resemblance,
                     &pair.strips)) {
        return GYRE_OK;
    }
    int coarse = pair.strips.coarse;
    pair.originals[0] = &originals[coarse];
    pair.originals[1] = &originals[!coarse];
    GyreStatus status = compare_strips(&pair, error);

    double scale = fabs(pair.strips.map.scale[0]) * pair.strips.shrink;
    confirmation->scale = (float)(coarse == 0 ? scale : 1 / scale);
    for (int side = 0; side < 2; side++) {
        confirmation->overhang[side != coarse] = (float)pair.overhangs[side];
        confirmation->predictions[side != coarse] = summarise(&pair, side);
    }
    if (status == GYRE_OK && is_identical(&pair)) {
        status = compare_samples(pair.originals, &confirmation->have_same_samples, error);
    }
    return status == GYRE_OK ? try_converted(&pair, confirmation, error) : status;
}

static GyreStatus find_fragment(const Original originals[2], Confirmation *confirmation, GyreError *error) {
    int shorter = originals[1].file->stamp.size < originals[0].file->stamp.size;
    const Original *part = &originals[shorter];
    const Original *whole = &originals[!shorter];
    bool is_start = false;
    bool is_unchanged = false;
    GyreStatus status = GYRE_OK;
    if (part->facts->is_damaged) {
        status = content_hash_check_file(whole->file->path, (uint64_t)part->file->stamp.size,
                                         &part->record->hash, &is_start, error);
    }
    if (status == GYRE_OK && is_start) {
        status = content_hash_check_file(whole->file->path, UINT64_MAX, &whole->record->hash, &is_unchanged,
                                         error);
    }
    confirmation->is_fragment[shorter] = is_start && is_unchanged;
    return status;
}

GyreStatus confirm_pair(Confirmer *confirmer, const Original originals[2], const Resemblance *resemblance,
                        const GyreEngine *engine, Confirmation *confirmation, GyreError *error) {
    *confirmation = (Confirmation){.is_done = true, .scale = 1};
    GyreError cause;
    GyreStatus status = find_fragment(originals, confirmation, &cause);
    if (status == GYRE_OK && !confirmation->is_fragment[0] && !confirmation->is_fragment[1]) {
        status = compare_pixels(confirmer, originals, resemblance, engine, confirmation, &cause);
    }
    if (status == GYRE_ERROR_MEMORY || status == GYRE_ERROR_CANCELLED) {
        return FAIL(error, status, "%s", cause.message);
    }
    if (status != GYRE_OK) {
        observer_warn(&engine->observer, "%s", cause.message);
        *confirmation = (Confirmation){0};
    }
    return GYRE_OK;
}
