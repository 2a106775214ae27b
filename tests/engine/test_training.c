/* What the vocabulary is trained on. */
#include "tests/support/driver.h"

#include <gyre/gyre.h>

typedef struct {
    size_t images, descriptors, wanted;
} Sampling;

/* The stage reports once for each image that it reads. */
static bool watch_sampling(void *user, const char *stage, size_t done, size_t total) {
    Sampling *sampling = user;
    if (strcmp(stage, "sampling") == 0) {
        *sampling = (Sampling){sampling->images + 1, done, total};
    }
    return true;
}

START_TEST(every_image_has_a_share_in_a_full_sample) {
    shell("mkdir p; for i in $(seq 48); do convert $P/baboon.jpg -crop 400x400+$i+$i p/$i.jpg; done");
    GyreEngine *engine;
    GyreIndex *index;
    Sampling sampling = {0};
    ck_assert_int_eq(gyre_engine_new(NULL, 0, &engine, NULL), GYRE_OK);
    gyre_engine_listen(engine, watch_sampling, NULL, &sampling);
    ck_assert_int_eq(gyre_index_open(engine, "gyre.db", GYRE_OPEN_CREATE, &index, NULL), GYRE_OK);
    ck_assert_int_eq(gyre_index_add(index, (const char *[]){"p"}, 1, NULL), GYRE_OK);
    gyre_index_close(index);
    gyre_engine_delete(engine);

    ck_assert_uint_eq(sampling.descriptors, sampling.wanted);
    ck_assert_uint_eq(sampling.images, 48);
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_test(tests, every_image_has_a_share_in_a_full_sample);
}
