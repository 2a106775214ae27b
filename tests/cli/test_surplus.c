/* What `surplus` promises, on real files that ImageMagick, libvips and ExifTool write. */
#include "base/memory.h"
#include "tests/support/driver.h"

#include <stdio.h>

/* In `p`, with `o.png` as a photo that has detail down to the pixel. */
#define SET_UP                                                                                               \
    "set -e; tag() { exiftool -q -overwrite_original \"$@\"; }\n"                                            \
    "convert $P/baboon.jpg -resize '304x240!' -strip o.png; mkdir p; cd p; o=../o.png\n"                     \
    "camera=(-Make=Example -Model=One '-DateTimeOriginal=2020:06:01 12:00:00')\n"

static json_t *only_group(const char *flags) {
    json_t *found = records("gyre duplicates --format json %s", flags);
    ck_assert_uint_eq(json_array_size(found), 1);
    return field(item(found, 0), "images");
}

static const char *surplus_names(const char *flags) {
    return shell("gyre duplicates -q -0 %s | xargs -0 -r realpath --relative-to=p | sort | xargs", flags).out;
}

typedef struct {
    const char *making; /* of two files, whose names begin with "a" and "b" */
    const char *reason; /* for b, which is the second of the group; with no end for a place */
} Contest;

/* The names favour b, so that they decide nothing. */
static const Contest CONTESTS[] = {
    /* Metadata. */
    {"convert $o b.jpg; cp b.jpg a1.jpg; tag \"${camera[@]}\" a1.jpg", "same pixels, and holds nothing more"},
    {"convert $o b.jpg; cp b.jpg a1.jpg; tag -XMP:Rating=5 a1.jpg; tag -Software=Any -XResolution=9 b.jpg",
     "same pixels"},
    {"convert $o b.jpg; cp b.jpg a1.jpg; printf 'ftyp moov' >> a1.jpg", "same pixels"},
    {"convert $o a1.jpg; tag \"${camera[@]}\" a1.jpg; convert a1.jpg -resize 50% b.jpg",
     "smaller, and holds nothing more"},
    {"convert $o a1.jpg; tag \"${camera[@]}\" a1.jpg; convert a1.jpg -resize 50% b.png", "smaller"},
    {"convert $o a1.jpg; tag \"${camera[@]}\" a1.jpg; convert a1.jpg -resize 50% b.webp", "smaller"},
    {"cp $o a.png; convert $o -resize 50% b.jpg; tag '-DateTimeOriginal=2020:06:01 12:00:00' -GPSLatitude=5 "
     "b.jpg",
     "kept: only this one has the date and place"},
    {"cp $o a.png; convert $o -resize 50% b.jpg; tag -IPTC:Keywords=Ape b.jpg",
     "kept: only this one has the caption"},
    {"cp $o a.png; convert $o -resize 50% b.png; tag -PNG:Title=Ape b.png",
     "kept: only this one has the caption"},
    {"cp $o a.png; convert $o -resize 50% b.webp; tag -XMP:Subject=Ape b.webp",
     "kept: only this one has the caption"},
    {"cp $o a.png; convert $o -resize 50% b.tif; tag -Artist=Us b.tif",
     "kept: only this one has the caption"},
    {"cp $o a.png; vips resize $o b.avif 0.5; tag -XMP:Rating=2 b.avif",
     "kept: only this one has the rating"},
    {"cp $o a.png; convert $o -resize 50% -set comment Ape b.gif", "kept: only this one has the caption"},
    {"cp $o a.png; convert $o -resize 50% b.jpg; printf 'ftyp moov' >> b.jpg",
     "kept: only this one has the video"},
    {"cp $o a.png; convert $o -resize 50% b.png; echo note >> b.png",
     "kept: only this one has the attached data"},
    {"convert $o a.jpg; convert $o -resize 50% b.jpg; tag -XMP:Rating=1 a.jpg; tag -XMP:Rating=5 b.jpg",
     "kept: only this one has the rating"},

    /* Colour and depth. */
    {"vips icc_transform $o a1.png p3 --input-profile srgb; vips icc_transform a1.png b.jpg[Q=85] srgb; tag "
     "-EXIF:all= b.jpg",
     "saved again"},
    {"convert $o -depth 16 -blur 0x0.3 a1.tif; convert a1.tif -depth 8 b.png", "saved again"},
    {"convert $o -depth 16 -blur 0x0.3 a.tif; convert a.tif -compress lzw b12.tif", "same pixels"},
    {"convert $o -depth 16 -blur 0x0.3 a.tif; convert a.tif -resize 50% b.tif",
     "kept: it has more than 8 bits"},
    {"convert $o -depth 16 -evaluate and 65280 -evaluate add 10 a.tif; convert a.tif -evaluate add 1 a2.tif",
     "kept: it has more than 8 bits"},
    {"convert $o -alpha set -channel A -fx 'i < 280' a1.png; convert a1.png -resize 50% b.png", "smaller"},

    /* Generations. */
    {"convert $o -quality 80 a1.jpg; convert a1.jpg -quality 98 b.jpg",
     "saved again, and holds nothing more"},
    {"convert $o -quality 80 a1.jpg; convert a1.jpg b.png", "same pixels"},
    {"convert $o -quality 80 a1.jpg; convert a1.jpg -quality 10 b.webp", "saved again"},
    {"convert $o -quality 90 a1.jpg; convert a1.jpg -resize 200% -quality 80 b.jpg",
     "enlarged, and holds nothing more"},
    {"convert $o -colors 200 a1.gif; convert a1.gif -filter Catrom -resize 200% -quality 90 b.jpg",
     "enlarged"},
    {"cp $o a1.png; convert $o -filter Catrom -resize 150% b.png", "enlarged"},
    {"convert $o a1.tif; convert $o -quality 95 b.jpg", "saved again"},
    {"convert $o a1.jpg; head -c -900 a1.jpg > b.jpg", "cut short, and holds nothing more"},
    {"convert $o a1.jpg; { head -c -200 a1.jpg; head -c 2000 /dev/zero; } > b.jpg", "kept: damaged"},
    {"convert $o -interlace JPEG a1.jpg; head -c 9000 a1.jpg > b.jpg", "cut short"},
    {"convert $o -resize 50% a1.jpg; convert $o ../whole.jpg; head -c -300 ../whole.jpg > b.jpg",
     "kept: damaged"},
    {"cp $o a1.png; convert $o -rotate 90 -quality 80 b.jpg; tag -n -Orientation=8 b.jpg", "saved again"},
    {"cp $o a.png; convert $o -flop -strip a2.png", "kept: either could be the original"},

    /* Local differences. */
    {"cp $o a1.png; convert $o -fill red -draw 'point 99,99' -quality 100 b.jpg",
     "kept: they differ at 100,100"},
    {"cp $o a.png; convert $o -region 1x1+43+67 -evaluate add 0.5% +region -strip a2.png",
     "kept: they differ at 44,68"},
    {"cp $o a1.png; convert $o \\( $o -crop 12x12+20+20 \\) -geometry +242+162 -composite -resize 50% "
     "-quality 60 b.jpg",
     "kept: they differ at 124,84"},
    {"cp $o a1.png; convert $o -seed 1 -attenuate 0.3 +noise Gaussian -quality 95 b.jpg",
     "kept: they differ in fine detail"},
    {"cp $o a1.png; convert $o -colorspace gray -resize 50% b.jpg", "kept: their colours differ"},
    {"cp $o a1.png; convert $o -evaluate add 2% -resize 50% ../t.png; vips copy ../t.png b.avif[strip]",
     "kept: the"},
    {"convert $o -resize 50% a1.jpg; convert $o -crop 280x220+9+9 b.jpg", "kept: "},
};

START_TEST(the_better_file_is_first_and_the_other_has_its_reason) {
    const Contest *contest = &CONTESTS[_i];
    shell(SET_UP "%s", contest->making);
    json_t *members = only_group("p");
    const char *reason = text(item(members, 1), "reason");
    ck_assert_msg(file_name(item(members, 0), "path")[0] == 'a', "%s: b is first", contest->making);
    ck_assert_msg(strncmp(reason, contest->reason, strlen(contest->reason)) == 0, "%s: %s", contest->making,
                  reason);
    ck_assert_int_eq(truth(item(members, 1), "surplus"), strncmp(reason, "kept", 4) != 0);
}

START_TEST(two_exposures_are_no_copies_and_a_raw_file_never_goes) {
    shell(SET_UP "convert $o a.jpg; convert $o -quality 80 b.jpg; tag \"${camera[@]}\" -ExposureTime=0.01 "
                 "a.jpg b.jpg");
    ck_assert_str_eq(surplus_names("p"), "b.jpg\n");
    shell("exiftool -q -overwrite_original -ExposureTime=0.02 p/b.jpg");
    ck_assert_uint_eq(json_array_size(records("gyre duplicates --format json p")), 0);
    ck_assert_str_eq(text(item(only_group("--similar"), 1), "reason"), "kept: another shot");

    shell("rm p/b.jpg; convert o.png -resize 50%% p/raw.tif; exiftool -q -overwrite_original "
          "-DNGVersion=1.4.0.0 p/raw.tif");
    ck_assert_str_eq(text(item(only_group("p"), 1), "reason"), "kept: a camera's RAW file");
}

#define BILL                                                                                                 \
    "bill() { convert $P/imageTextN.png -resize 200% -fill white -draw 'rectangle 890,20 1000,60' -fill "    \
    "black "                                                                                                 \
    "-draw \"rectangle $1,36 $(($1 + 2)),38\" -strip \"${@:2}\"; }\n"

START_TEST(pages_that_differ_in_a_dot_all_stay_and_each_keeps_its_own_copies) {
    shell("mkdir p card; %s for n in 1 2 3; do bill 9${n}0 p/$n.png; bill 9${n}0 -resize 70%% p/$n-sent.jpg; "
          "done\n"
          "cp p/2.png 'p/2 copy.png'; bill 940 card/4.png; bill 930 -quality 80 card/3.jpg",
          BILL);
    ck_assert_str_eq(surplus_names("p"), "1-sent.jpg 2 copy.png 2-sent.jpg 3-sent.jpg\n");
    json_t *groups = records("gyre duplicates --format json");
    ck_assert_uint_eq(json_array_size(groups), 3);
    for (size_t i = 0; i < 3; i++) {
        json_t *members = field(item(groups, i), "images");
        ck_assert_int_eq(file_name(item(members, 0), "path")[0], file_name(item(members, 1), "path")[0]);
    }
    ck_assert_str_eq(surplus_names("--against card"), "../card/3.jpg\n");
}

/* Each makes the same bytes in two places. */
static const char *const PLACES[][2] = {
    {"put a/long-name.jpg 'a/b (1).jpg'", "a/b (1).jpg"},
    {"put Pictures/2020/a.jpg '$RECYCLE.BIN/b.jpg'", "$RECYCLE.BIN/b.jpg"},
    {"put '#recycle/a.jpg' '#recycle/b.jpg'", ""},
    {"put a/1.jpg b/1.jpg; touch b/1.CR2", "a/1.jpg"},
    {"put a/1.jpg b/1.jpg; echo 5 > a/1.xmp; echo 5 > b/1.jpg.xmp", "b/1.jpg"},
    {"put a/1.jpg b/1.jpg; echo 4 > a/1.xmp; echo 5 > b/1.xmp", ""},
    {"put a/1.jpg b/1.jpg; ln -s b/1.jpg best.jpg", "a/1.jpg"},
    {"put a/1.jpg b/1.jpg; ln -s a/1.jpg one.jpg; ln -s b/1.jpg other.jpg", ""},
    {"put a/long.jpg X.photoslibrary/1.jpg X.photoslibrary/2.jpg", ""},
    {"put a/long.jpg ../away/1.jpg; ln -s ../away album", ""},
    {"put a/long.jpg ../away/1.jpg; ln -s ../away album; (cd ..; gyre index p); rm album", ""},
    {"put a/long.jpg ../away/1.jpg; ln -s ../away album; (cd ..; gyre index away)", "a/long.jpg"}};

START_TEST(where_a_file_lies_decides_among_equals) {
    char expected[64];
    shell("put() { for f; do install -D $P/HappyFish.jpg \"$f\"; done; }; mkdir p; cd p; %s", PLACES[_i][0]);
    snprintf(expected, sizeof expected, "%s\n", PLACES[_i][1]);
    ck_assert_str_eq(surplus_names("p"), expected);
    shell("gyre check --rebuild; gyre merge --db merged.db gyre.db");
    ck_assert_str_eq(surplus_names("--db merged.db"), expected);
}

START_TEST(a_better_file_in_a_bin_keeps_nothing) {
    shell(SET_UP "mkdir @Recycle; cp $o @Recycle/large.png; convert $o -resize 50%% small.jpg");
    ck_assert_str_eq(file_name(item(only_group("p"), 0), "path"), "small.jpg");
    ck_assert_str_eq(surplus_names(""), "\n");
    shell("mkdir card; mv p/small.jpg card");
    ck_assert_str_eq(text(item(only_group("p --against card"), 1), "reason"), "kept: the first is in a bin");
}

#define SPOIL                                                                                                \
    "spoil() { touch -r $1 time; dd if=/dev/zero of=$1 bs=1 seek=900 count=99 conv=notrunc; touch -r time "  \
    "$1; }\n"

START_TEST(a_file_whose_bytes_have_changed_unseen_neither_keeps_nor_goes) {
    shell(
        SET_UP
        "convert $o a.jpg; cp a.jpg b.jpg; cp a.jpg c.jpg; cp a.jpg d.jpg; convert a.jpg -resize 50%% e.jpg");
    ck_assert_str_eq(surplus_names("p"), "b.jpg c.jpg d.jpg e.jpg\n");
    assert_contains(shell(SPOIL "spoil p/a.jpg; spoil p/c.jpg; gyre duplicates").err,
                    "p/a.jpg': it cannot be read, or no longer");
    ck_assert_str_eq(surplus_names(""), "d.jpg e.jpg\n");
    shell(SPOIL "mkdir card; cp p/b.jpg card; spoil p/b.jpg; spoil p/d.jpg");
    ck_assert_str_eq(surplus_names(""), "\n");
    ck_assert_str_eq(surplus_names("--against card"), "\n");
}

START_TEST(a_second_run_decodes_nothing) {
    shell(SET_UP "cp $o a.png; convert $o -resize 50%% b.png");
    const char *watch = "LD_DEBUG=files gyre duplicates -q 2>&1 | grep -c 'file=libvips' || true";
    shell("gyre index p");
    ck_assert_str_ne(shell("%s", watch).out, "0\n");
    ck_assert_str_eq(shell("%s", watch).out, "0\n");
    ck_assert_str_eq(surplus_names(""), "b.png\n");
}

START_TEST(a_list_that_is_cut_off_ends_with_a_whole_name) {
    shell("mkdir p; cp $P/HappyFish.jpg p/a.jpg; tee p/a.jpg.$(printf %%0150d 0){1..600}.jpg < p/a.jpg > "
          "/dev/null; gyre index p");
    shell("mkfifo pipe; gyre duplicates -0 > pipe & exec 3< pipe\n"
          "until grep -q poll /proc/$!/wchan || ((++waited > 100)); do sleep 0.02; done\n"
          "kill -HUP $!; ! wait $! && cat <&3 > hung-up");
    refusal("cannot write the results", "ulimit -f 50; gyre duplicates -0 > full");
    shell("for list in hung-up full; do test $(stat -c %%s $list) -gt 30000 && test $(stat -c %%s $list) -lt "
          "70000 &&\n"
          "test \"$(tail -c 5 $list | tr '\\0' !)\" = .jpg! || exit 1; done");
    ck_assert_str_eq(shell("gyre duplicates -q -0 | true").err, "");
}

START_TEST(a_picture_too_large_for_one_strip_is_compared_to_its_last_row) {
    shell("mkdir p; vips resize $P/baboon.jpg large.v 10.5; vips copy large.v p/a.jpg[Q=90]\n"
          "vips rot p/a.jpg p/b.jpg[Q=60] d90; vips copy p/a.jpg large.v; vips draw_rect large.v '0 255 0' "
          "4002 5370 4 4 --fill\n"
          "vips copy large.v p/c.jpg[Q=60]");
    json_t *members = only_group("p");
    ck_assert_str_eq(text(item(members, 1), "reason"), "saved again, and holds nothing more");
    assert_contains(text(item(members, 2), "reason"), "kept: they differ at 400");
    assert_contains(text(item(members, 2), "reason"), ",53");
}

START_TEST(measurements_are_stretched_and_missing_ones_passed_over) {
    shell("mkdir p; for n in home baboon; do vips colourspace $P/$n.jpg grey.v b-w\n"
          "vips linear grey.v warm.v 4 29000; vips cast warm.v p/$n-thermal.tif ushort\n"
          "vips linear grey.v map.v 0.004 0; vips draw_rect map.v 0 0 0 60 30 --fill; vips draw_rect -- "
          "map.v -9999 0 0 60 30\n"
          "vips copy map.v p/$n-map.tif; done; gyre index p");
    json_t *hits = records("gyre query --verified --format json $P/home.jpg");
    ck_assert_uint_eq(json_array_size(hits), 2);
    ck_assert(whole(item(hits, 1), "inliers") > 200 && file_name(item(hits, 1), "image")[0] == 'h');
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_loop_test(tests, the_better_file_is_first_and_the_other_has_its_reason, 0, COUNT_OF(CONTESTS));
    tcase_add_test(tests, two_exposures_are_no_copies_and_a_raw_file_never_goes);
    tcase_add_test(tests, pages_that_differ_in_a_dot_all_stay_and_each_keeps_its_own_copies);
    tcase_add_loop_test(tests, where_a_file_lies_decides_among_equals, 0, COUNT_OF(PLACES));
    tcase_add_test(tests, a_better_file_in_a_bin_keeps_nothing);
    tcase_add_test(tests, a_file_whose_bytes_have_changed_unseen_neither_keeps_nor_goes);
    tcase_add_test(tests, a_second_run_decodes_nothing);
    tcase_add_test(tests, a_list_that_is_cut_off_ends_with_a_whole_name);
    tcase_add_test(tests, a_picture_too_large_for_one_strip_is_compared_to_its_last_row);
    tcase_add_test(tests, measurements_are_stretched_and_missing_ones_passed_over);
}
