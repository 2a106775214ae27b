/* Cameras' RAW files, and HEIC from iOS 18. They are made from sample photos, so it is known what they show.
 */
#include "base/memory.h"
#include "tests/support/driver.h"

/* A JPEG preview of another picture shows that the sensor's data was not decoded. */
static const struct {
    const char *preview, *shows;
} PREVIEWS[] = {{"0", "sensor"}, {"100", "sensor"}, {"800", "sensor"}, {"preview.jpg", "preview"}};

START_TEST(a_raw_file_is_found_upright_at_the_sensors_size) {
    shell("convert $P/building.jpg -resize '800x600!' sensor.ppm; convert $P/home.jpg -resize '640x480!' "
          "preview.jpg\n"
          "convert %s.* -resize '800x600!' -rotate 90 query.png; " MAKE
          "raw sensor.ppm a.NEF %s 6; gyre index --strict a.NEF",
          PREVIEWS[_i].shows, PREVIEWS[_i].preview);
    json_t *hit = item(records("gyre query --verified --format json query.png"), 0);
    ck_assert(whole(hit, "width") == 600 && whole(hit, "height") == 800);
    ck_assert_double_lt(homography_miss(hit, 100, 650, 100, 650), 2);
    refusal("it is a camera's RAW file", "gyre recolor a.NEF query.png -o out.png");
}

START_TEST(raw_and_jpeg_are_shown_together_and_both_stay) {
    shell("mkdir p; convert $P/building.jpg sensor.ppm; " MAKE "raw sensor.ppm p/a.dng 0\n"
          "convert sensor.ppm %s p/a.jpg; exiftool -q -m -overwrite_original -DateTimeOriginal='2020:06:01 "
          "12:00:00' p/*",
          _i == 0 ? "" : "-sigmoidal-contrast 6,40% -distort Barrel '0 0.06 0 0.9'");
    json_t *groups = records("gyre duplicates --format json p");
    ck_assert_uint_eq(json_array_size(groups), 1);
    ck_assert_uint_eq(json_array_size(field(item(groups, 0), "images")), 2);
    ck_assert_str_eq(shell("gyre duplicates -0").out, "");

    shell("mkdir p/twin p/tagged; cp p/a.* p/twin; cp p/a.dng p/tagged; exiftool -q -m -overwrite_original "
          "-Rating=3 p/tagged");
    ck_assert_str_eq(shell("gyre duplicates -0 p | tr '\\0' '\\n' | sed s,.*/p/,, | sort").out,
                     "twin/a.dng\ntwin/a.jpg\n");
}

START_TEST(a_heic_with_a_tone_map_is_read) {
    shell("vips copy $P/home.jpg 'a.heic[Q=90]'; cp a.heic b.heic; " MAKE
          "tone-map b.heic; ! cmp -s a.heic b.heic");
    ck_assert_str_eq(shell("gyre extract b.heic").out, shell("gyre extract a.heic").out);
    refusal("install libheif 1.18", "sed s/hvcC/xxxx/ b.heic > c.heic; gyre extract c.heic");
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_loop_test(tests, a_raw_file_is_found_upright_at_the_sensors_size, 0, COUNT_OF(PREVIEWS));
    tcase_add_loop_test(tests, raw_and_jpeg_are_shown_together_and_both_stay, 0, 2);
    tcase_add_test(tests, a_heic_with_a_tone_map_is_read);
}
