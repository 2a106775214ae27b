/* The cache of views, on more images than it has room for. */
#include "engine/engine.h"
#include "tests/support/driver.h"

enum { IMAGES = 600, THREADS = 2 };

static bool is_view_of(const GyreIndex *index, ImageId image, const View *view) {
    View expected;
    bool is_same =
        view_cache_read(index->views, image, FOR_BOTH, &expected, NULL) == GYRE_OK &&
        view->features.count == expected.features.count &&
        memcmp(view->histograms, expected.histograms, view->features.count * sizeof(Histograms)) == 0;
    view_free(&expected);
    return is_same;
}

START_TEST(a_view_outlives_its_place_in_the_cache_and_is_always_its_images) {
    shell("mkdir p; convert $P/baboon.jpg -resize '960x640!' -crop 32x32 +repage p/%%d.jpg; gyre index p");
    GyreEngine *engine;
    GyreIndex *index;
    Catalog *catalog;
    ck_assert_int_eq(gyre_engine_new(NULL, THREADS, &engine, NULL), GYRE_OK);
    ck_assert_int_eq(gyre_index_open(engine, "gyre.db", GYRE_OPEN_READ, &index, NULL), GYRE_OK);
    ck_assert_int_eq(index_begin_search(index, &catalog, NULL), GYRE_OK);
    ck_assert_int_eq(catalog_totals(catalog)->images, IMAGES);

    const View *first;
    const View *again;
    ck_assert_int_eq(view_cache_take(index->views, 1, &first, NULL), GYRE_OK);
    ck_assert_int_eq(view_cache_take(index->views, 1, &again, NULL), GYRE_OK);
    ck_assert_ptr_eq(again, first);
    view_cache_give_back(index->views, again);

    int right = 0;
#pragma omp parallel for schedule(static, 1) reduction(+ : right) num_threads(THREADS)
    for (int i = 2 * THREADS; i < (IMAGES + 1) * THREADS; i++) {
        const View *view;
        right += view_cache_take(index->views, i / THREADS, &view, NULL) == GYRE_OK &&
                 is_view_of(index, i / THREADS, view);
        view_cache_give_back(index->views, view);
    }
    ck_assert_int_eq(right, (IMAGES - 1) * THREADS);

    ck_assert_int_eq(view_cache_take(index->views, 1, &again, NULL), GYRE_OK);
    ck_assert_ptr_ne(again, first);
    ck_assert(is_view_of(index, 1, first) && is_view_of(index, 1, again));
    view_cache_give_back(index->views, first);
    view_cache_give_back(index->views, again);
    index_end_job(index, GYRE_OK);
    gyre_index_close(index);
    gyre_engine_delete(engine);
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_test(tests, a_view_outlives_its_place_in_the_cache_and_is_always_its_images);
}
