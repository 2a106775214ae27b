#include "tests/support/driver.h"

#include <stdio.h>

static json_t *groups(const char *flags) {
    return records("gyre duplicates --format json %s", flags);
}

static json_t *members(json_t *found, size_t group) {
    return field(item(found, group), "images");
}

/* Each copy is named for its relation. */
START_TEST(every_edit_is_found_and_named) {
    shell(
        "mkdir p; cd p; cp $P/messi5.jpg original.jpg; cp original.jpg 'same bytes.jpg'; o=original.jpg\n"
        "convert $o 'same pixels.png'; convert $o -resize 128x128 resized.jpg; convert $o -quality 15 "
        "recompressed.jpg\n"
        "convert $o -crop 300x200+150+60 cropped.jpg; convert $o -rotate 90 -quality 85 rotated.jpg\n"
        "convert $o -background black -virtual-pixel black -distort SRT 20 rotated.2.jpg\n"
        "convert $o -flop -quality 85 mirrored.jpg; convert $o -colorspace gray -quality 85 recoloured.jpg\n"
        "convert $o -modulate 100,100,150 -quality 85 recoloured.2.jpg; convert $o -blur 0x3 blurred.jpg\n"
        "convert $o -stroke white -strokewidth 2 -fill none -draw 'polyline 20,300 40,320 60,300 80,320 "
        "100,300 120,320'"
        " -quality 85 marked.jpg\n"
        "convert $o -bordercolor white -border 40x60 -fill black -draw 'rectangle 50,20 300,23' "
        "embedded.jpg");
    json_t *found = groups("p $P/{home,fruits}.jpg");
    ck_assert_uint_eq(json_array_size(found), 1);
    ck_assert_uint_eq(json_array_size(members(found, 0)), 14);
    ck_assert_str_eq(file_name(item(members(found, 0), 0), "path"), "original.jpg");
    for (size_t i = 0; i < 14; i++) {
        json_t *member = item(members(found, 0), i);
        char expected[64];
        snprintf(expected, sizeof expected, "%.*s", (int)strcspn(file_name(member, "path"), "."),
                 file_name(member, "path"));
        ck_assert_str_eq(text(member, "relation"), expected);
        bool is_edit = strstr("recoloured blurred marked embedded", expected) != NULL ||
                       strcmp(file_name(member, "path"), "rotated.2.jpg") == 0;
        ck_assert_msg(truth(member, "surplus") == (i > 0 && !is_edit), "%s: %s", expected,
                      text(member, "reason"));
    }
}

START_TEST(the_keeper_is_the_most_complete_then_the_largest_then_the_least_compressed) {
    static const char *const best_first[] = {"d.jpg", "c.jpg", "b.jpg", "a.jpg"};
    shell("mkdir p; cd p; h=$P/home.jpg; convert $h -crop 450x384+0+0 a.jpg; convert $h -resize 50%% "
          "-quality 99 b.jpg\n"
          "convert $h -resize 75%% -quality 60 c.jpg; convert $h -resize 75%% -quality 90 d.jpg");
    for (size_t i = 0; i < 3; i++) {
        ck_assert_str_eq(file_name(item(members(groups("p"), 0), 0), "path"), best_first[i]);
        shell("rm p/%s", best_first[i]);
    }
}

START_TEST(a_shared_window_or_watermark_makes_no_copy) {
    shell("mkdir p; convert $P/imageTextN.png -resize 220x -background white -extent 700x400 window.png\n"
          "for n in home fruits baboon; do convert $P/$n.jpg -resize '400x300!' s.png\n"
          "  convert window.png s.png -geometry +260+50 -composite p/window-$n.jpg\n"
          "  convert s.png \\( $P/box.png -resize 45%% \\) -geometry +10+10 -composite p/logo-$n.png; done");
    json_t *found = groups("p");
    for (size_t group = 0; group < json_array_size(found); group++) {
        const char *photo = strchr(file_name(item(members(found, group), 0), "path"), '-');
        for (size_t i = 1; i < json_array_size(members(found, group)); i++) {
            ck_assert_int_eq(
                strncmp(strchr(file_name(item(members(found, group), i), "path"), '-'), photo, 4), 0);
        }
    }
    shell("rm p/logo*");
    ck_assert_uint_eq(json_array_size(groups("p")), 0);
}

START_TEST(a_collage_joins_none_of_its_sources) {
    shell(
        "mkdir p; cd p; for n in home fruits baboon board; do convert $P/$n.jpg -resize '320x240!' $n.jpg; "
        "done\n"
        "convert \\( home.jpg fruits.jpg +append \\) \\( baboon.jpg board.jpg +append \\) -append grid.jpg\n"
        "convert home.jpg fruits.jpg -bordercolor white -border 30 +append spaced.jpg");
    ck_assert_uint_eq(json_array_size(groups("p")), 0);
}

START_TEST(other_shots_of_a_scene_are_similar_and_never_surplus) {
    shell("mkdir p; cp $P/{rubberwhale,basketball}{1,2}.png $P/leuven{A,B}.jpg $P/aloe{L,R}.jpg p\n"
          "convert $P/building.jpg -crop 700x500+20+20 p/pan1.jpg; convert $P/building.jpg -crop "
          "700x500+28+24 p/pan2.jpg");
    ck_assert_uint_eq(json_array_size(groups("p")), 0);
    json_t *found = groups("--similar");
    ck_assert_uint_eq(json_array_size(found), 5);
    ck_assert_str_eq(text(item(members(found, 0), 1), "relation"), "similar");
    ck_assert_str_eq(shell("gyre duplicates --similar --print0 | wc -c").out, "0\n");
}

START_TEST(plain_images_find_their_copies_and_no_others) {
    shell("mkdir p; cd p; convert -size 600x400 gradient:skyblue-navy a1.png; convert a1.png -resize 30%% "
          "a2.jpg\n"
          "convert $P/fruits.jpg -blur 0x25 b1.png; convert b1.png -rotate 90 -resize 50%% b2.jpg\n"
          "convert -size 600x400 gradient:orange-black sunset.jpg; convert -size 600x400 "
          "gradient:lightblue-blue sky.jpg\n"
          "for g in 0 4 9 128 250; do convert -size 600x400 xc:\"gray($g)\" flat$g.jpg; done\n"
          "for n in home board baboon; do convert $P/$n.jpg -resize '600x400!' -evaluate multiply 0.03 "
          "dark-$n.jpg; done");
    json_t *found = groups("p");
    ck_assert_uint_eq(json_array_size(found), 2);
    for (size_t group = 0; group < 2; group++) {
        ck_assert_uint_eq(json_array_size(members(found, group)), 2);
        ck_assert_str_eq(file_name(item(members(found, group), 1), "path"), group == 0 ? "a2.jpg" : "b2.jpg");
    }
}

START_TEST(animations_that_begin_alike_are_no_copies) {
    shell(
        "mkdir p; for n in fruits board; do convert $P/home.jpg $P/$n.jpg -resize '200x150!' p/$n.gif; done");
    ck_assert_uint_eq(json_array_size(groups("p")), 0);
}

START_TEST(the_surplus_list_spares_every_last_copy) {
    shell(
        "mkdir p; cd p; cp $P/home.jpg a.jpg; cp a.jpg $'new\\nline.jpg'; ln a.jpg hard.jpg; ln -s a.jpg "
        "soft.jpg\n"
        "cp $P/fruits.jpg b.jpg; convert b.jpg -resize 50%% small.jpg; cd ..; gyre index p p/. $PWD/p/a.jpg");
    assert_contains(shell("gyre duplicates").out, "2 groups; deleting the 2 surplus files would free");
    Result result = shell("rm p/b.jpg; gyre duplicates --print0 | xargs -0 rm; ls p");
    assert_contains(result.err, "left out 1 indexed file that is missing");
    ck_assert_str_eq(result.out, "a.jpg\nhard.jpg\nsmall.jpg\nsoft.jpg\n");
}

START_TEST(against_tells_which_new_files_are_known_and_adds_none) {
    shell("mkdir have new; cp $P/{home,fruits}.jpg have; convert $P/messi5.jpg -resize 50%% have/small.jpg\n"
          "cp $P/home.jpg new/1.jpg; convert $P/fruits.jpg -flop -crop 400x400+0+0 new/2.jpg; cp "
          "$P/messi5.jpg new/3.jpg\n"
          "cp $P/board.jpg new/4.jpg; cp $P/board.jpg new/5.jpg");
    json_t *found = groups("have --against new");
    ck_assert_uint_eq(json_array_size(found), 3);
    ck_assert_str_eq(text(item(members(found, 0), 1), "relation"), "same bytes");
    ck_assert_str_eq(text(item(members(found, 1), 1), "relation"), "mirrored");
    ck_assert_str_eq(file_name(item(members(found, 2), 0), "path"), "3.jpg");
    ck_assert_int_eq(whole(item(records("gyre info --format json"), 0), "images"), 3);
    ck_assert_str_eq(shell("gyre duplicates new --against new -0 | xargs -0 -n1 basename").out,
                     "1.jpg\n2.jpg\n");
}

START_TEST(a_second_run_answers_as_a_fresh_one) {
    shell(
        "mkdir p; cd p; for n in home fruits; do cp $P/$n.jpg .; convert $n.jpg -resize 60%% $n-2.jpg; done");
    groups("p");
    shell("cd p; convert home.jpg -resize 120%% home-3.jpg; convert fruits.jpg -rotate 270 -quality 80 "
          "fruits-3.jpg; rm "
          "fruits-2.jpg");
    const char *again = shell("gyre duplicates p").out;
    ck_assert_str_eq(again, shell("gyre duplicates --db fresh.db -j1 p").out);
    assert_contains(again, "2 groups; deleting the 3 surplus");
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_test(tests, every_edit_is_found_and_named);
    tcase_add_test(tests, the_keeper_is_the_most_complete_then_the_largest_then_the_least_compressed);
    tcase_add_test(tests, a_shared_window_or_watermark_makes_no_copy);
    tcase_add_test(tests, a_collage_joins_none_of_its_sources);
    tcase_add_test(tests, other_shots_of_a_scene_are_similar_and_never_surplus);
    tcase_add_test(tests, plain_images_find_their_copies_and_no_others);
    tcase_add_test(tests, animations_that_begin_alike_are_no_copies);
    tcase_add_test(tests, the_surplus_list_spares_every_last_copy);
    tcase_add_test(tests, against_tells_which_new_files_are_known_and_adds_none);
    tcase_add_test(tests, a_second_run_answers_as_a_fresh_one);
}
