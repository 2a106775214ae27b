#include "engine/duplicates/rules/surplus.h"

#include "base/memory.h"

#include <limits.h>
#include <math.h>

const SurplusLimits SURPLUS_LIMITS = {
    .most_overhang = 0.75F,
    .most_worst = 1,
    .most_misfit = 0.45F,
    .most_tone_error = 0.8F,
    .tone_error_share = 0.17F,
    .widespread_share = 0.1F,
    .same_scale = 1.02F,
    .least_coefficients = 200,
    .least_centred_share = 0.7F,
    .most_even_share = 0.53F,
    .standard_errors = 4,
    .most_outside_share = 0.025F,
    .telling_outside_share = 0.1F,
    .least_bit_ratio = 1.1F,
    .clearer_by = 1.5F,
    .least_strict_excess = 0.05F,
};

/* Which image was made from which: the side of the source, or one of these. */
enum { SOURCE_NEITHER = -1, SOURCE_EITHER = -2 };

typedef struct {
    const PairEvidence *evidence;
    const Prediction *predictions;
    const Facts *const *facts;
    const SurplusLimits *limits;
} Case;

static Case case_of(const PairEvidence *evidence, const SurplusLimits *limits) {
    return (Case){evidence, evidence->confirmation.predictions, evidence->facts, limits};
}

static bool has_one_picture(const Facts *facts) {
    return facts_are_known(facts) && !facts->is_raw && facts->frames <= 1;
}

static bool is_warped(const Resemblance *resemblance) {
    return !resemblance->is_axis_aligned || (resemblance->relations & GYRE_DISTORTED) != 0;
}

bool surplus_needs_confirmation(const PairEvidence *evidence) {
    const Resemblance *resemblance = &evidence->resemblance;
    return has_one_picture(evidence->facts[0]) && has_one_picture(evidence->facts[1]) &&
           resemblance_is_same_picture(resemblance) && !is_warped(resemblance) &&
           !resemblance->is_padded[0] && !resemblance->is_padded[1];
}

static bool shows_more(const Case *pair, int side) {
    const Confirmation *confirmation = &pair->evidence->confirmation;
    return confirmation->is_done ? !(confirmation->overhang[side] <= pair->limits->most_overhang)
                                 : pair->evidence->resemblance.shows_more[side] != 0;
}

/* How many pixels it has along a side, for each of the other's. */
static float fineness(const Case *pair, int side) {
    float scale = pair->evidence->confirmation.scale;
    return side == 1 ? scale : 1 / scale;
}

static bool have_same_scale(const Case *pair) {
    return fmaxf(fineness(pair, 0), fineness(pair, 1)) < pair->limits->same_scale;
}

static bool fits_on_the_whole(const Case *pair, int side) {
    const Prediction *prediction = &pair->predictions[side];
    const SurplusLimits *limits = pair->limits;
    return prediction->is_measured && prediction->misfit <= limits->most_misfit &&
           prediction->tone_error <=
               limits->most_tone_error + limits->tone_error_share * prediction->residual;
}

static bool has_telling_coefficients(const Case *pair, int side) {
    return pair->predictions[side].is_measured &&
           pair->predictions[side].coefficient_count >= pair->limits->least_coefficients;
}

/* The other one carries this JPEG's rounding, so it was made from it. */
static bool has_left_its_mark(const Case *pair, int side) {
    return has_telling_coefficients(pair, side) &&
           pair->predictions[side].centred_share >= pair->limits->least_centred_share;
}

/* As after a second save at slightly finer steps. A third file that both came from can have this effect too.
 */
static bool may_have_left_its_mark(const Case *pair, int side) {
    const Prediction *prediction = &pair->predictions[side];
    /* The standard error of a share near a half is 1 over twice the root of the count. */
    return has_telling_coefficients(pair, side) &&
           prediction->centred_share >
               pair->limits->most_even_share +
                   pair->limits->standard_errors / (2 * sqrtf((float)prediction->coefficient_count));
}

/* An unknown codec's noise could hide how much worse the other one is, but a worse one would be smaller. */
static bool could_hide_detail(const Case *pair, int side) {
    float pixel_ratio = fineness(pair, side) * fineness(pair, side);
    return pair->facts[side]->coding == CODING_LOSSY && pair->facts[side]->step == 0 &&
           !has_left_its_mark(pair, !side) && pair->facts[!side]->coding != CODING_LOSSLESS &&
           (float)pair->facts[!side]->millibits <
               pair->limits->least_bit_ratio * pixel_ratio * (float)pair->facts[side]->millibits;
}

/* Resampling and compressing the other one could have given it. */
static bool is_explained(const Case *pair, int side) {
    return !shows_more(pair, side) && !could_hide_detail(pair, side) && pair->predictions[side].is_whole &&
           fits_on_the_whole(pair, side) && pair->predictions[side].worst <= pair->limits->most_worst;
}

static bool is_direct_child(const Case *pair, int side) {
    return has_telling_coefficients(pair, side) &&
           pair->predictions[side].centred_share <= pair->limits->most_even_share &&
           pair->predictions[side].outside_share <= pair->limits->most_outside_share;
}

/* It fits on the whole, and does not show that it was made from something else. */
static bool may_be_a_child(const Case *pair, int side) {
    bool is_ruled_out = has_telling_coefficients(pair, side) &&
                        pair->predictions[side].outside_share > pair->limits->telling_outside_share;
    return fits_on_the_whole(pair, side) && !is_ruled_out && !has_left_its_mark(pair, side);
}

static bool fits_more_strictly(const Case *pair, int side) {
    return pair->predictions[!side].strict_excess >
           pair->limits->clearer_by *
               fmaxf(pair->predictions[side].strict_excess, pair->limits->least_strict_excess);
}

/* At one scale, where each explains the other and neither has left its mark. */
static int source_by_coding(const Case *pair) {
    int lesser = pair->facts[1]->coding > pair->facts[0]->coding;
    Coding better_coding = pair->facts[!lesser]->coding;
    if (pair->facts[lesser]->coding == CODING_LOSSY) {
        /* Its steps are not known, so nearly anything explains it. Only the other one can tell. */
        return better_coding == CODING_JPEG && is_direct_child(pair, !lesser) ? lesser : SOURCE_EITHER;
    }
    if (better_coding == CODING_LOSSLESS && pair->facts[lesser]->coding == CODING_JPEG) {
        return !lesser;
    }
    if (pair->facts[0]->bit_depth != pair->facts[1]->bit_depth) {
        return pair->facts[1]->bit_depth > pair->facts[0]->bit_depth;
    }
    return fits_more_strictly(pair, 0) ? 1 : fits_more_strictly(pair, 1) ? 0 : SOURCE_EITHER;
}

static int source_when_both_are_explained(const Case *pair) {
    bool marks[2] = {has_left_its_mark(pair, 0), has_left_its_mark(pair, 1)};
    if (marks[0] || marks[1]) {
        /* A second save at steps that divide the first's has both marks. Then the coarser steps came first.
         */
        int order = ORDER(pair->facts[0]->quality, pair->facts[1]->quality);
        int source = marks[0] != marks[1] ? marks[1] : order != 0 ? order > 0 : SOURCE_EITHER;
        /* Both may have got the mark from a third file, and then nothing says which way up is right. */
        bool is_turned = (pair->evidence->resemblance.relations & (GYRE_MIRRORED | GYRE_ROTATED)) != 0;
        return is_turned ? SOURCE_EITHER : source;
    }
    if (may_have_left_its_mark(pair, 0) || may_have_left_its_mark(pair, 1)) {
        return SOURCE_EITHER;
    }
    if (have_same_scale(pair)) {
        return source_by_coding(pair);
    }
    /* A smaller copy loses detail, which the larger one then shows as excess. An enlargement has none. */
    int larger = fineness(pair, 1) > 1;
    if (pair->facts[!larger]->coding == CODING_LOSSY) {
        return is_direct_child(pair, larger)  ? !larger
               : may_be_a_child(pair, larger) ? SOURCE_EITHER
                                              : larger;
    }
    if (fits_more_strictly(pair, !larger)) {
        return larger;
    }
    float excess = fmaxf(pair->predictions[larger].strict_excess, pair->limits->least_strict_excess);
    return excess < pair->predictions[!larger].strict_excess ? !larger : SOURCE_EITHER;
}

static int source_when_one_is_explained(const Case *pair, int explained) {
    const Facts *facts = pair->facts[explained];
    /* A crop on the blocks' grid has the same rounding as the whole, which cannot have been made from it. */
    if (shows_more(pair, !explained)) {
        return !explained;
    }
    if (has_left_its_mark(pair, explained)) {
        return SOURCE_NEITHER;
    }
    /* A fine WebP or AVIF of a JPEG explains that JPEG too, but not as well as its true source would. */
    if (facts->coding == CODING_JPEG && pair->facts[!explained]->coding == CODING_LOSSY &&
        have_same_scale(pair) && fits_on_the_whole(pair, !explained) && !is_direct_child(pair, explained)) {
        return SOURCE_EITHER;
    }
    if (facts->coding != CODING_LOSSY) {
        /* If the other fits more strictly, it is rather the one that was made, and was changed somewhere. */
        return pair->predictions[!explained].is_measured && fits_more_strictly(pair, !explained)
                   ? SOURCE_NEITHER
                   : !explained;
    }
    /* An unknown codec's noise could hide what the other one has changed. */
    if (pair->facts[!explained]->coding == CODING_LOSSY && have_same_scale(pair)) {
        return SOURCE_EITHER;
    }
    if (may_be_a_child(pair, !explained)) {
        return SOURCE_NEITHER;
    }
    /* A camera's own file is not given up for what may be a sharpened export of it. */
    bool may_be_native = have_same_scale(pair) && facts_have_kind(facts, TAG_CAMERA);
    return may_be_native && !has_left_its_mark(pair, !explained) ? SOURCE_EITHER : !explained;
}

static int find_source(const Case *pair) {
    const Confirmation *confirmation = &pair->evidence->confirmation;
    if (confirmation->have_same_samples) {
        /* No lossy codec gives back the very pixels that it was given. */
        bool is_lossless[2] = {pair->facts[0]->coding == CODING_LOSSLESS,
                               pair->facts[1]->coding == CODING_LOSSLESS};
        return is_lossless[0] == is_lossless[1] ? SOURCE_EITHER : is_lossless[0];
    }
    bool explained[2] = {is_explained(pair, 0), is_explained(pair, 1)};
    return explained[0] && explained[1]   ? source_when_both_are_explained(pair)
           : explained[0] || explained[1] ? source_when_one_is_explained(pair, explained[1])
                                          : SOURCE_NEITHER;
}

/* From what the index holds. KEPT_FIRST stands for no objection. */
static Reason object_before_comparing(const Case *pair, int side) {
    const Facts *own = pair->facts[side];
    const Facts *other = pair->facts[!side];
    const Resemblance *resemblance = &pair->evidence->resemblance;
    return !facts_are_known(own) || !facts_are_known(other) ? KEPT_FACTS_UNKNOWN
           : own->is_raw                                    ? KEPT_RAW
           : other->is_raw                                  ? KEPT_FIRST_IS_RAW
           : own->frames > 1 || own->layers > 0             ? KEPT_LAYERS
           : other->is_damaged && !own->is_damaged          ? KEPT_FIRST_IS_DAMAGED
           : resemblance->relations == GYRE_SIMILAR         ? KEPT_OTHER_SHOT
           : !resemblance_is_same_picture(resemblance)      ? KEPT_DIFFERS_THROUGHOUT
           : is_warped(resemblance)                         ? KEPT_WARPED
           : resemblance->is_padded[side]                   ? KEPT_SHOWS_MORE
           : resemblance->is_padded[!side]                  ? KEPT_FIRST_IS_PADDED
           : !pair->evidence->confirmation.is_done          ? KEPT_UNCONFIRMED
                                                            : KEPT_FIRST;
}

static bool differs_at_one_place(const Case *pair, int side) {
    const Prediction *prediction = &pair->predictions[side];
    return prediction->is_whole && prediction->worst > pair->limits->most_worst &&
           prediction->failing_share < pair->limits->widespread_share;
}

static int to_pixel(double coordinate) {
    return (int)fmin(fmax(coordinate + 0.5, 0), INT_MAX);
}

static Verdict describe_difference(const Case *pair, int side) {
    if (shows_more(pair, side)) {
        return (Verdict){.reason = KEPT_SHOWS_MORE};
    }
    if (is_explained(pair, side) && has_left_its_mark(pair, side)) {
        return (Verdict){.reason = KEPT_EARLIER};
    }
    if ((pair->evidence->resemblance.relations & GYRE_RECOLOURED) != 0) {
        return (Verdict){.reason = KEPT_RECOLOURED};
    }
    /* Of two at different sizes, only the lesser one can show where. */
    int lesser = differs_at_one_place(pair, side) ? side : !side;
    if (!differs_at_one_place(pair, lesser)) {
        return (Verdict){.reason = KEPT_DIFFERS_THROUGHOUT};
    }
    Matrix map =
        lesser == 0 ? pair->evidence->resemblance.map : matrix_inverse(pair->evidence->resemblance.map);
    Point place = {pair->predictions[lesser].x, pair->predictions[lesser].y};
    place = lesser == side ? place : matrix_apply(&map, place);
    return (Verdict){.reason = KEPT_DIFFERS_AT, .x = to_pixel(place.x), .y = to_pixel(place.y)};
}

/* What the pictures were compared by has only 8 bits of red, green, blue and alpha. */
static Reason object_to_samples(const Case *pair, int side) {
    const Facts *own = pair->facts[side];
    if (own->is_unlisted) {
        return KEPT_UNLISTED;
    }
    return pair->evidence->confirmation.have_same_samples               ? KEPT_FIRST
           : own->is_damaged                                            ? KEPT_DAMAGED
           : own->has_other_bands                                       ? KEPT_BANDS
           : own->bit_depth > 8 || own->is_float                        ? KEPT_DEPTH
           : own->is_transparent && !pair->facts[!side]->is_transparent ? KEPT_TRANSPARENCY
                                                                        : KEPT_FIRST;
}

/* Copies lose their metadata, and seldom gain any. That is enough where the pictures prove each as good as
 * the other, which they cannot for a codec whose steps are wholly unknown. */
static bool is_settled_by_tags(const Case *pair, int side) {
    const Facts *own = pair->facts[side];
    return is_explained(pair, side) && (own->coding != CODING_LOSSY || own->step > 0) &&
           facts_kinds_beyond(pair->facts[!side], own) != 0;
}

static Reason name_surplus(const Case *pair, int side) {
    return pair->evidence->confirmation.have_same_samples ? SURPLUS_SAME_PIXELS
           : shows_more(pair, !side)                      ? SURPLUS_PART
           : have_same_scale(pair)                        ? SURPLUS_SAVED_AGAIN
           : fineness(pair, side) < 1                     ? SURPLUS_SMALLER
                                                          : SURPLUS_ENLARGED;
}

Verdict surplus_judge(const PairEvidence *evidence, int side, const SurplusLimits *limits) {
    Case pair = case_of(evidence, limits);
    if (evidence->confirmation.is_fragment[side]) {
        return (Verdict){.reason = SURPLUS_FRAGMENT};
    }
    Reason objection = object_before_comparing(&pair, side);
    objection = objection == KEPT_FIRST ? object_to_samples(&pair, side) : objection;
    if (objection != KEPT_FIRST) {
        return (Verdict){.reason = objection};
    }
    int source = find_source(&pair);
    if (source == SOURCE_NEITHER || shows_more(&pair, side)) {
        return describe_difference(&pair, side);
    }

    unsigned own_tags = facts_kinds_beyond(pair.facts[side], pair.facts[!side]);
    if (own_tags != 0) {
        return (Verdict){.reason = KEPT_TAGS, .tag_kinds = own_tags};
    }
    if (source == side) {
        return (Verdict){.reason = KEPT_EARLIER};
    }
    bool is_settled = source != SOURCE_EITHER || evidence->confirmation.have_same_samples ||
                      is_settled_by_tags(&pair, side);
    return (Verdict){.reason = is_settled ? name_surplus(&pair, side) : KEPT_UNDECIDED};
}

unsigned surplus_relations(const PairEvidence *evidence) {
    return evidence->confirmation.have_same_samples ? GYRE_SAME_PIXELS : evidence->resemblance.relations;
}

static bool has_capture_data(const Facts *facts) {
    return facts_have_kind(facts, TAG_CAMERA) || facts_have_kind(facts, TAG_DATE);
}

bool surplus_prefers(const PairEvidence *evidence, int side, const SurplusLimits *limits) {
    Case pair = case_of(evidence, limits);
    bool is_surplus = verdict_is_surplus(surplus_judge(evidence, side, limits));
    bool other_is_surplus = verdict_is_surplus(surplus_judge(evidence, !side, limits));
    if (is_surplus || other_is_surplus) {
        return !is_surplus;
    }
    if (!resemblance_is_same_picture(&evidence->resemblance) || pair.facts[side]->is_damaged ||
        shows_more(&pair, !side) || evidence->resemblance.is_padded[side]) {
        return false;
    }
    int source = evidence->confirmation.is_done ? find_source(&pair) : SOURCE_NEITHER;
    if (source >= 0) {
        return source == side;
    }
    bool is_smaller = (evidence->resemblance.relations & GYRE_RESIZED) != 0 &&
                      (evidence->resemblance.first_is_better != 0) == (side == 1);
    return has_left_its_mark(&pair, side) > has_left_its_mark(&pair, !side) ||
           (!is_smaller && has_capture_data(pair.facts[side]) && !has_capture_data(pair.facts[!side]));
}
