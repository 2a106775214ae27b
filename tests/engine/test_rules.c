/* The rules for duplicates, from tables of evidence and with no image. */
#include "base/memory.h"
#include "engine/duplicates/rules/same_picture.h"
#include "engine/duplicates/rules/standing.h"
#include "engine/duplicates/rules/surplus.h"
#include "tests/support/suite.h"

/* ---- Is anything lost? ---- */

#define JPEG "codec=JPEG\ncoding=1\nbit_depth=8\nmillibits=2000\n"
#define PNG "codec=PNG\nbit_depth=8\n"
#define HEIC "codec=HEIC\ncoding=2\nbit_depth=8\nmillibits=1000\n"
#define TAKEN "date\ttaken\t2020-06-01 12:00:00\ncamera\tmodel\tOne\n"

/* As measured: a file that was made from the other; one with detail that the other lacks; one that a slightly
 * worse file nearly explains; the source of a second save; and one that was changed at one place. */
#define MADE_FROM_IT                                                                                         \
    { 1, 1, 0, 0, 0.4F, 0, 0.05F, 2.5F, 0.1F, 9000, 0.48F, 0.002F, 0 }
#define MORE_DETAIL                                                                                          \
    { 1, 1, 0, 0, 3, 0.6F, 1.3F, 4, 2.5F, 9000, 0.1F, 0.8F, 0 }
#define NEARLY                                                                                               \
    { 1, 1, 0, 0, 0.5F, 0, 0.1F, 2.5F, 1.3F, 9000, 0.3F, 0.1F, 0 }
#define LEFT_ITS_MARK                                                                                        \
    { 1, 1, 0, 0, 0.1F, 0, 0.01F, 0.6F, 0.02F, 9000, 0.97F, 0, 0 }
#define FAINT_MARK                                                                                           \
    { 1, 1, 0, 0, 0.1F, 0, 0.01F, 1, 0.02F, 9000, 0.62F, 0, 0 }
#define CHANGED                                                                                              \
    { 1, 1, 412, 880, 6, 0.001F, 0.06F, 2.5F, 0.15F, 9000, 0.48F, 0.002F, 0 }
#define BRIGHTENED                                                                                           \
    { 1, 1, 0, 0, 0.5F, 0, 0.3F, 7, 7, 0, 0, 0, 6 }
#define ONLY_SAMPLED                                                                                         \
    { 1, 0, 0, 0, 0.4F, 0, 0.05F, 2.5F, 0.1F, 9000, 0.48F, 0.002F, 0 }

#define COMPARED(scale_, ...)                                                                                \
    {                                                                                                        \
        .is_done = 1, .scale = (scale_), .predictions = { __VA_ARGS__ }                                      \
    }
#define SAME_SAMPLES                                                                                         \
    { .is_done = 1, .have_same_samples = 1, .scale = 1 }

typedef struct {
    const char *facts[2];
    unsigned relations;
    Confirmation confirmation;
    Reason reasons[2]; /* for each, if the other stays */
    int first;         /* the one to stand first, or -1 for either */
} Pair;

static const Pair PAIRS[] = {
    {{JPEG, JPEG},
     GYRE_RESIZED,
     COMPARED(0.5F, MORE_DETAIL, MADE_FROM_IT),
     {KEPT_EARLIER, SURPLUS_SMALLER},
     0},
    {{JPEG, JPEG}, GYRE_RESIZED, COMPARED(0.5F, NEARLY, MADE_FROM_IT), {KEPT_EARLIER, SURPLUS_SMALLER}, 0},
    {{JPEG, JPEG}, GYRE_RESIZED, COMPARED(2, NEARLY, MADE_FROM_IT), {KEPT_EARLIER, SURPLUS_ENLARGED}, 0},
    {{JPEG, JPEG},
     GYRE_RESIZED,
     COMPARED(0.5F, MORE_DETAIL, ONLY_SAMPLED),
     {KEPT_DIFFERS_THROUGHOUT, KEPT_DIFFERS_THROUGHOUT},
     -1},
    {{JPEG, JPEG},
     GYRE_RESIZED,
     COMPARED(0.5F, MORE_DETAIL, CHANGED),
     {KEPT_DIFFERS_AT, KEPT_DIFFERS_AT},
     -1},
    {{JPEG, JPEG},
     GYRE_RECOMPRESSED,
     COMPARED(1, NEARLY, MADE_FROM_IT),
     {KEPT_EARLIER, SURPLUS_SAVED_AGAIN},
     0},
    {{JPEG, JPEG},
     GYRE_RECOMPRESSED,
     COMPARED(1, LEFT_ITS_MARK, MADE_FROM_IT),
     {KEPT_EARLIER, SURPLUS_SAVED_AGAIN},
     0},
    {{JPEG, JPEG}, GYRE_RECOMPRESSED, COMPARED(1, NEARLY, CHANGED), {KEPT_DIFFERS_AT, KEPT_DIFFERS_AT}, -1},
    {{JPEG, JPEG}, GYRE_RECOMPRESSED, COMPARED(1, NEARLY, NEARLY), {KEPT_UNDECIDED, KEPT_UNDECIDED}, -1},
    {{JPEG "quality=88\n", JPEG "quality=98\n"},
     GYRE_RECOMPRESSED,
     COMPARED(1, LEFT_ITS_MARK, LEFT_ITS_MARK),
     {KEPT_EARLIER, SURPLUS_SAVED_AGAIN},
     0},
    {{JPEG, JPEG},
     GYRE_RECOMPRESSED,
     COMPARED(1, FAINT_MARK, MADE_FROM_IT),
     {KEPT_UNDECIDED, KEPT_UNDECIDED},
     -1},
    {{JPEG, HEIC "millibits=3000\n"},
     GYRE_RECOMPRESSED,
     COMPARED(1, NEARLY, NEARLY),
     {KEPT_UNDECIDED, KEPT_UNDECIDED},
     -1},
    {{JPEG TAKEN, JPEG}, GYRE_RECOMPRESSED, COMPARED(1, NEARLY, NEARLY), {KEPT_TAGS, SURPLUS_SAVED_AGAIN}, 0},
    {{JPEG, JPEG},
     GYRE_MIRRORED,
     COMPARED(1, LEFT_ITS_MARK, MADE_FROM_IT),
     {KEPT_UNDECIDED, KEPT_UNDECIDED},
     -1},
    {{JPEG, JPEG TAKEN},
     GYRE_RESIZED,
     COMPARED(0.5F, MORE_DETAIL, MADE_FROM_IT),
     {KEPT_EARLIER, KEPT_TAGS},
     0},
    {{JPEG TAKEN, JPEG},
     GYRE_RECOLOURED,
     COMPARED(1, MORE_DETAIL, MORE_DETAIL),
     {KEPT_RECOLOURED, KEPT_RECOLOURED},
     0},
    {{JPEG, JPEG}, GYRE_DISTORTED, {0}, {KEPT_WARPED, KEPT_WARPED}, -1},
    {{JPEG, JPEG}, GYRE_RESIZED, {0}, {KEPT_UNCONFIRMED, KEPT_UNCONFIRMED}, -1},
    {{JPEG, JPEG},
     GYRE_CROPPED,
     {1, .scale = 1, .overhang = {40, 0}, .predictions = {{0}, MADE_FROM_IT}},
     {KEPT_SHOWS_MORE, SURPLUS_PART},
     0},
    {{JPEG, JPEG},
     GYRE_CROPPED,
     {1, .scale = 1, .overhang = {1, 1}, .predictions = {NEARLY, MADE_FROM_IT}},
     {KEPT_SHOWS_MORE, KEPT_SHOWS_MORE},
     -1},

    {{JPEG, JPEG}, GYRE_RECOMPRESSED, SAME_SAMPLES, {SURPLUS_SAME_PIXELS, SURPLUS_SAME_PIXELS}, -1},
    {{JPEG, PNG}, GYRE_RECOMPRESSED, SAME_SAMPLES, {KEPT_EARLIER, SURPLUS_SAME_PIXELS}, 0},
    {{JPEG "rating\tstars\t1\n", JPEG "rating\tstars\t5\n"},
     GYRE_RECOMPRESSED,
     SAME_SAMPLES,
     {KEPT_TAGS, KEPT_TAGS},
     -1},
    {{PNG "layers=2\n", PNG}, GYRE_RECOMPRESSED, SAME_SAMPLES, {KEPT_LAYERS, SURPLUS_SAME_PIXELS}, 0},
    {{PNG "unlisted=1\n", PNG}, GYRE_RECOMPRESSED, SAME_SAMPLES, {KEPT_UNLISTED, SURPLUS_SAME_PIXELS}, 0},
    {{PNG "raw=1\n", JPEG}, GYRE_RESIZED, {0}, {KEPT_RAW, KEPT_FIRST_IS_RAW}, -1},
    {{"", JPEG}, GYRE_RECOMPRESSED, SAME_SAMPLES, {KEPT_FACTS_UNKNOWN, KEPT_FACTS_UNKNOWN}, -1},
    {{PNG "bit_depth=16\n", PNG},
     GYRE_RECOMPRESSED,
     COMPARED(1, MADE_FROM_IT, MADE_FROM_IT),
     {KEPT_DEPTH, SURPLUS_SAVED_AGAIN},
     0},
    {{JPEG, JPEG "damaged=1\n"},
     GYRE_RECOMPRESSED,
     {1, .is_fragment = {0, 1}, .scale = 1},
     {KEPT_FIRST_IS_DAMAGED, SURPLUS_FRAGMENT},
     0},

    {{HEIC, JPEG},
     GYRE_RECOMPRESSED,
     COMPARED(1, NEARLY, MADE_FROM_IT),
     {KEPT_EARLIER, SURPLUS_SAVED_AGAIN},
     0},
    {{JPEG, HEIC},
     GYRE_RECOMPRESSED,
     COMPARED(1, MORE_DETAIL, NEARLY),
     {KEPT_EARLIER, SURPLUS_SAVED_AGAIN},
     0},
    {{JPEG, HEIC},
     GYRE_RECOLOURED,
     COMPARED(1, MORE_DETAIL, BRIGHTENED),
     {KEPT_RECOLOURED, KEPT_RECOLOURED},
     -1},
    {{HEIC, JPEG}, GYRE_RECOMPRESSED, COMPARED(1, NEARLY, CHANGED), {KEPT_DIFFERS_AT, KEPT_DIFFERS_AT}, -1},
    {{HEIC, JPEG TAKEN "millibits=400\n"},
     GYRE_RECOMPRESSED,
     COMPARED(1, NEARLY, NEARLY),
     {KEPT_UNDECIDED, KEPT_TAGS},
     -1},
    {{HEIC, JPEG}, GYRE_RESIZED, COMPARED(2, NEARLY, MADE_FROM_IT), {KEPT_EARLIER, SURPLUS_ENLARGED}, 0},
    {{HEIC TAKEN, JPEG TAKEN},
     GYRE_RECOMPRESSED,
     COMPARED(1, NEARLY, MORE_DETAIL),
     {KEPT_UNDECIDED, KEPT_UNDECIDED},
     -1},
};

static PairEvidence evidence_of(const Pair *pair, bool is_swapped, Facts facts[2]) {
    const Confirmation *given = &pair->confirmation;
    PairEvidence evidence = {{&facts[0], &facts[1]},
                             {matrix_scaling(1, 1, 0, 0), pair->relations, .is_axis_aligned = true},
                             *given};
    evidence.confirmation.scale = is_swapped && given->is_done ? 1 / given->scale : given->scale;
    for (int side = 0; side < 2; side++) {
        ck_assert_int_eq(facts_from_text(pair->facts[side != is_swapped], &facts[side], NULL), GYRE_OK);
        evidence.confirmation.is_fragment[side] = given->is_fragment[side != is_swapped];
        evidence.confirmation.overhang[side] = given->overhang[side != is_swapped];
        evidence.confirmation.predictions[side] = given->predictions[side != is_swapped];
    }
    return evidence;
}

START_TEST(each_pair_gets_its_verdicts_in_either_order) {
    const Pair *pair = &PAIRS[_i / 2];
    bool is_swapped = _i % 2;
    Facts facts[2];
    PairEvidence evidence = evidence_of(pair, is_swapped, facts);
    for (int side = 0; side < 2; side++) {
        Verdict verdict = surplus_judge(&evidence, side, &SURPLUS_LIMITS);
        ck_assert_msg(verdict.reason == pair->reasons[side != is_swapped], "row %d, side %d: %s", _i / 2,
                      side != is_swapped, verdict_phrase(verdict).text);
        if (pair->first >= 0) {
            ck_assert_int_eq(surplus_prefers(&evidence, side, &SURPLUS_LIMITS),
                             pair->first == (side != is_swapped));
        }
    }
    facts_free(&facts[0]);
    facts_free(&facts[1]);
}

START_TEST(reasons_read_as_plain_phrases) {
    ck_assert_pstr_eq(verdict_phrase((Verdict){KEPT_DIFFERS_AT, 0, 412, 880}).text,
                      "kept: they differ at 412,880");
    Phrase three =
        verdict_phrase((Verdict){KEPT_TAGS, 1 << TAG_DATE | 1 << TAG_PLACE | 1 << TAG_RATING, 0, 0});
    ck_assert_str_eq(three.text, "kept: only this one has the date, place and rating");
    for (Reason reason = 0; reason < REASON_COUNT; reason++) {
        Verdict verdict = {reason, (1 << TAG_KIND_COUNT) - 1, 0, 0};
        ck_assert_int_eq(strncmp(verdict_phrase(verdict).text, "kept: ", 6) != 0,
                         verdict_is_surplus(verdict));
    }
}

/* ---- Where a file lies ---- */

START_TEST(the_better_place_comes_first) {
    static const char *const best_first[] = {"/a/b.jpg",          "/a/copyright.jpg",
                                             "/a/b copy.jpg",     "/a - Copy/b (2).jpg",
                                             "/a/X.lrdata/b.jpg", "/a/.Trash-1000/b.jpg"};
    for (size_t i = 1; i < COUNT_OF(best_first); i++) {
        Standing better = standing_of_path(best_first[i - 1]);
        Standing lesser = standing_of_path(best_first[i]);
        ck_assert(standing_compare(&better, &lesser) < 0 && standing_compare(&lesser, &better) > 0);
    }
}

static const struct {
    Sighting other;
    bool is_surely, may_be;
} SIGHTINGS[] = {
    {{{9, 5000000123, 7000123456, 1, 40}, false}, true, true},   /* a hard link, or a bind mount */
    {{{9, 5000000123, 7000123456, 2, 40}, false}, true, true},   /* an overlay */
    {{{9, 5000000100, 7000123400, 2, 77}, true}, false, true},   /* over SMB */
    {{{9, 5000000000, 5000000000, 2, 77}, true}, false, true},   /* over SFTP */
    {{{9, 5000000123, 7000123456, 1, 41}, false}, false, false}, /* written within one tick of the clock */
    {{{9, 5000000123, 9000000001, 2, 40}, false}, false, false}, /* a backup that kept the time */
    {{{9, 5000000100, 9000000100, 2, 77}, true}, false, false}};

START_TEST(one_file_is_known_through_another_mount) {
    const Sighting first = {{9, 5000000123, 7000123456, 1, 40}, false};
    ck_assert_int_eq(sightings_are_one_file(&first.stamp, &SIGHTINGS[_i].other.stamp),
                     SIGHTINGS[_i].is_surely);
    ck_assert_int_eq(sightings_may_be_one_file(&first, &SIGHTINGS[_i].other), SIGHTINGS[_i].may_be);
    ck_assert_int_eq(sightings_may_be_one_file(&SIGHTINGS[_i].other, &first), SIGHTINGS[_i].may_be);
}

/* ---- Do they show the same picture? ---- */

#define AGREEING                                                                                             \
    { .count = 700, .textured = 600, .misfit = 0.05F, .pattern = 1 }
#define NO_MARGIN                                                                                            \
    { .shared = 700 }
#define MORE_PICTURE                                                                                         \
    { .shared = 400, .beyond = 300, .inked = 300, .busy = 300, .smooth_sides = 2 }

static const struct {
    Margin margins[2];
    BlockTally blocks;
    double colour_difference;
    bool is_axis_aligned, is_same_picture;
} OVERLAYS[] = {
    {{NO_MARGIN, NO_MARGIN}, AGREEING, 1, true, true},
    {{NO_MARGIN, NO_MARGIN}, AGREEING, 40, true, true},   /* recoloured */
    {{NO_MARGIN, MORE_PICTURE}, AGREEING, 1, true, true}, /* cropped */
    {{NO_MARGIN, {.shared = 400, .beyond = 300, .in_border = 300, .seams = 4}},
     AGREEING,
     1,
     true,
     true}, /* framed */
    {{NO_MARGIN, NO_MARGIN},
     {700, 600, 0.05F, .changed = 40, .one_sided = 0.95F},
     1,
     true,
     true}, /* lettered */
    {{NO_MARGIN, NO_MARGIN},
     {700, 600, 0.05F, .changed = 40, .one_sided = 0.5F},
     1,
     true,
     false},                                                                  /* a thing moved */
    {{NO_MARGIN, NO_MARGIN}, {700, 600, 0.05F, .moved = 60}, 1, true, false}, /* parallax */
    {{MORE_PICTURE, MORE_PICTURE}, AGREEING, 1, true, false},                 /* a pan */
    {{NO_MARGIN, MORE_PICTURE}, AGREEING, 40, false, false}, /* another angle, in other light */
    {{NO_MARGIN, {.shared = 200, .beyond = 500, .inked = 500, .busy = 480, .seams = 2}},
     AGREEING,
     1,
     true,
     false}, /* a collage */
    {{NO_MARGIN, NO_MARGIN}, {.count = 700, .pattern = 1}, 1, true, true},
    {{NO_MARGIN, NO_MARGIN}, {.count = 700, .pattern = 1}, 5, true, false}, /* two plain skies */
};

START_TEST(an_edit_is_the_same_picture_and_another_shot_is_not) {
    const Margin *margins = OVERLAYS[_i].margins;
    OverlayEvidence evidence = {
        .margins = {margins[0], margins[1]},
        .photometry = {.blocks = OVERLAYS[_i].blocks,
                       .framing = {.is_axis_aligned = OVERLAYS[_i].is_axis_aligned,
                                   .overhangs = {margins[0].beyond > 0, margins[1].beyond > 0}},
                       .magnification = 1,
                       .noise = 1,
                       .colour_difference = OVERLAYS[_i].colour_difference},
        .nesting = 1};
    ck_assert_int_eq(same_picture_judge(&evidence, &SAME_PICTURE_LIMITS).is_same_picture,
                     OVERLAYS[_i].is_same_picture);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, each_pair_gets_its_verdicts_in_either_order, 0, 2 * COUNT_OF(PAIRS));
    tcase_add_test(tests, reasons_read_as_plain_phrases);
    tcase_add_test(tests, the_better_place_comes_first);
    tcase_add_loop_test(tests, one_file_is_known_through_another_mount, 0, COUNT_OF(SIGHTINGS));
    tcase_add_loop_test(tests, an_edit_is_the_same_picture_and_another_shot_is_not, 0, COUNT_OF(OVERLAYS));
}
