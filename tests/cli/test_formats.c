/* The same picture in any ordinary file. */
#include "tests/support/driver.h"

#include <stdio.h>

enum { WIDTH = 256, HEIGHT = 192 };

/* Every file in p/ must lie on clean.jpg, corner on corner. Returns how many there are. */
static size_t assert_all_match(void) {
    json_t *hits =
        records("gyre index -q --preset fast clean.jpg; gyre query --preset fast --strict --format json p/*");
    for (size_t i = 0; i < json_array_size(hits); i++) {
        json_t *hit = item(hits, i);
        ck_assert_msg(whole(hit, "inliers") > 50 && !truth(hit, "mirrored") &&
                          homography_miss(hit, 0, 0, 0, 0) < 1.5 &&
                          homography_miss(hit, WIDTH - 1, HEIGHT - 1, WIDTH - 1, HEIGHT - 1) < 1.5,
                      "%s does not lie on its original", text(hit, "query"));
    }
    return json_array_size(hits);
}

static void make_clean(void) {
    shell("mkdir p; convert $P/butterfly.jpg -strip -resize '%dx%d!' -quality 95 clean.jpg", WIDTH, HEIGHT);
}

START_TEST(every_format_matches_its_clean_jpeg) {
    make_clean();
    shell("set -e; to() { convert clean.jpg \"${@:2}\" \"$1\"; }\n"
          "to p/progressive.jpg -interlace plane; to p/grey.jpg -colorspace gray; to p/cmyk.jpg -colorspace "
          "cmyk\n"
          "to png24:p/24.png; to png48:p/48.png; to png64:p/64.png; to png8:p/palette.png; to p/adam7.png "
          "-interlace png\n"
          "for d in 4 8 16; do to p/grey$d.png -colorspace gray -depth $d -define png:bit-depth=$d; done\n"
          "to p/grey-alpha.png -colorspace gray -alpha on -define png:color-type=4\n"
          "to p/16.tif -depth 16; to p/float.tif -depth 32 -define quantum:format=floating-point -compress "
          "zip\n"
          "to p/lab.tif -colorspace lab; to p/cmyk.tif -colorspace cmyk; to p/pages.tif $P/home.jpg\n"
          "to p/12-of-16.tif -depth 16 -evaluate divide 16 -compress none; to png48:p/12-of-16.png -depth 16 "
          "-evaluate divide 16\n"
          "vips copy clean.jpg 'p/tiled.tif[tile,bigtiff]'; vips cast clean.jpg p/float255.tif float\n"
          "for e in webp gif bmp ppm pgm; do to p/a.$e; done; to p/text.ppm -compress none\n"
          "vips copy clean.jpg 'p/a.heic[Q=90]'; vips copy clean.jpg 'p/a.avif[Q=90,effort=0]'; vips copy "
          "clean.jpg 'p/a.jxl[effort=1]'\n"
          "cp clean.jpg p/JPEG.HEIC; cp p/24.png p/no-extension");
    ck_assert_uint_eq(assert_all_match(), 32);
}

START_TEST(one_and_two_bit_pngs_are_seen) {
    make_clean();
    shell("for d in 1 2; do convert clean.jpg -colorspace gray +dither -posterize $((2 ** d)) -define "
          "png:bit-depth=$d $d.png\n"
          "convert $d.png -quality 95 $d.jpg; gyre match --preset fast $d.png $d.jpg || exit 1; done");
}

/* After the JPEG's first marker: an APP1 segment with one EXIF entry. */
static void tag_orientation(const char *from, const char *to, int orientation, bool is_damaged) {
    shell("(head -c2 %s; printf "
          "'\\xff\\xe1\\0\\x22Exif\\0\\0MM\\0*%s\\0\\x01\\x01\\x12\\0\\x03\\0\\0\\0\\x01\\0\\x%"
          "02x\\0\\0\\0\\0\\0\\0';"
          " tail -c+3 %s) > %s",
          from, is_damaged ? "\\xff\\xff\\xff\\xf0" : "\\0\\0\\0\\x08", orientation, from, to);
}

START_TEST(every_orientation_comes_out_upright) {
    /* What a camera stores for each tag, by the EXIF standard. */
    static const char *const stored[] = {
        "",           "", "-flop", "-rotate 180", "-flip", "-transpose", "-rotate 270", "-transverse",
        "-rotate 90", ""};
    make_clean();
    for (int tag = 0; tag <= 9; tag++) {
        char name[16];
        snprintf(name, sizeof name, "p/%d.jpg", tag);
        shell("convert clean.jpg %s +repage turned.jpg", stored[tag]);
        tag_orientation("turned.jpg", name, tag, false);
    }
    tag_orientation("clean.jpg", "p/damaged.jpg", 6, true);
    shell("vips copy p/5.jpg p/5.tif; vips copy p/8.jpg 'p/8.webp[Q=90]'; vips copy p/7.jpg p/7.png");
    /* Phones write both the tag and HEIF's own rotation box. An older libvips writes no such box, so an
     * optional one is made into it. */
    shell("vips copy p/6.jpg 'p/6.heic[Q=90]'; grep -q Exif p/6.heic || exit 1\n"
          "at=$(grep -obUa pixi p/6.heic | head -1 | cut -d: -f1)\n"
          "grep -q irot p/6.heic || printf 'irot\\3' | dd of=p/6.heic bs=1 seek=$at conv=notrunc");
    ck_assert_uint_eq(assert_all_match(), 15);
}

START_TEST(transparency_is_flattened) {
    make_clean();
    shell("convert clean.jpg -alpha set -channel A -evaluate set 0 +channel png32:hidden.png\n"
          "convert clean.jpg -colorspace gray -threshold 50%% white.png\n"
          "convert white.png -negate -background black -alpha shape png32:logo.png; gyre match --preset fast "
          "logo.png white.png");
    ck_assert_uint_eq(json_array_size(records("gyre extract --format json hidden.png")), 0);
}

START_TEST(documents_and_scripts_reach_no_decoder) {
    shell("echo '<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"9\" height=\"9\"/>' > svg.png; echo "
          "'%%PDF-1.4' > pdf.jpg\n"
          "echo 'push graphic-context' > mvg.bmp; echo '%%!PS' > ps.tif");
    ck_assert_int_eq(occurrences(shell("gyre index .").err, "not an image in a format that Gyre reads"), 4);
}

START_TEST(a_truncated_file_is_never_taken_silently) {
    make_clean();
    shell("convert clean.jpg -interlace plane p.jpg; for e in png gif tif webp bmp; do convert clean.jpg "
          "a.$e; done\n"
          "for f in *.*; do head -c $(($(stat -c %%s $f) * 2 / 3)) $f > p/$f; done");
    Result result = shell("gyre index p");
    ck_assert_int_eq(occurrences(result.err, "gyre: warning: "), 7);
    assert_contains(result.err, "clean.jpg' is cut short or damaged");
    assert_contains(shell("gyre match --preset fast clean.jpg p/clean.jpg").err, "cut short");
}

/* Usage: patch FILE MARKER OFFSET BYTES, after the first marker of that kind. */
#define PATCH                                                                                                \
    "patch() { at=$(LC_ALL=C grep -obUaP \"\\\\xff\\\\x$2\" $1 | head -1 | cut -d: -f1)\n"                   \
    "printf $4 | dd of=$1 bs=1 seek=$((at + $3)) conv=notrunc status=none; }\n"

START_TEST(a_sound_file_that_libvips_cannot_read_is_not_called_damaged) {
    static const char *const cases[][2] = {
        {"convert rose: -depth 12 tif:x", "save it with 16 bits"},
        {"vips copy $P/box.png x.heic; mv x.heic x; " ON_OTHER_HOST ":",
         "install the package libheif-plugin-libde265"},
        {"mkdir -p none/lib; export VIPSHOME=$PWD/none; convert rose: bmp:x",
         "needs a loader that this libvips lacks"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_lacks(refusal(cases[i][1], "%s; gyre extract x", cases[i][0]).err, "damaged");
    }
}

START_TEST(a_missing_encoder_is_named) {
    refusal("libheif-plugin-x265", ON_OTHER_HOST "gyre recolor $P/HappyFish.jpg $P/home.jpg -o a.heic");
    refusal("libheif-plugin-aomenc", ON_OTHER_HOST "gyre recolor $P/HappyFish.jpg $P/home.jpg -o a.avif");
}

/* An older libvips writes such a file and cannot read it. A newer one does the opposite. */
START_TEST(a_very_wide_avif_is_read_or_its_limit_is_named) {
    shell("vips black wide.v 17000 16 --bands 3\n"
          "vips copy wide.v 'x.avif[effort=0]' || convert -size 17000x16 xc:black x.avif");
    Result result = attempt("gyre extract x.avif 2>&1");
    assert_contains(result.out, result.status == 0 ? "17000 x 16 pixels" : "16,384 pixels a side");
    assert_lacks(result.out, "damaged");
}

START_TEST(a_rare_jpeg_is_not_called_damaged_and_a_damaged_one_is) {
    make_clean();
    Result rare = refusal("a rare kind of JPEG",
                          PATCH "cp clean.jpg 12.jpg; patch 12.jpg c0 4 '\\x0c'; gyre extract 12.jpg");
    assert_lacks(rare.err, "damaged");
    /* The first scan of one channel claims to refine bits that no scan has sent. */
    assert_contains(shell(PATCH "convert clean.jpg -colorspace gray -interlace plane p/order.jpg\n"
                                "patch p/order.jpg da 9 '\\x21'; gyre index p")
                        .err,
                    "cut short or damaged");
}

START_TEST(each_file_gets_its_own_cause_whatever_the_threads) {
    make_clean();
    shell("convert clean.jpg a.png; convert clean.jpg a.tif; convert clean.jpg a.webp\n"
          "for i in $(seq 30); do for e in png tif webp; do (head -c 3000 a.$e; echo $i) > p/$i.$e; done; "
          "done");
    const char *expected = shell("gyre index --threads 1 --db 1.db p 2>&1 >/dev/null | sort").out;
    ck_assert_int_eq(occurrences(expected, "gyre: warning: "), 90);
    ck_assert(strcmp(shell("gyre index --threads 8 --db 8.db p 2>&1 >/dev/null | sort").out, expected) == 0);
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_test(tests, every_format_matches_its_clean_jpeg);
    tcase_add_test(tests, one_and_two_bit_pngs_are_seen);
    tcase_add_test(tests, every_orientation_comes_out_upright);
    tcase_add_test(tests, transparency_is_flattened);
    tcase_add_test(tests, documents_and_scripts_reach_no_decoder);
    tcase_add_test(tests, a_truncated_file_is_never_taken_silently);
    tcase_add_test(tests, a_sound_file_that_libvips_cannot_read_is_not_called_damaged);
    tcase_add_test(tests, a_missing_encoder_is_named);
    tcase_add_test(tests, a_very_wide_avif_is_read_or_its_limit_is_named);
    tcase_add_test(tests, a_rare_jpeg_is_not_called_damaged_and_a_damaged_one_is);
    tcase_add_test(tests, each_file_gets_its_own_cause_whatever_the_threads);
}
