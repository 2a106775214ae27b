#include "tests/support/driver.h"

/* A script between these has a server on loopback, at $URL and $PORT. `ask` prints an answer, then its
 * status. */
#define SERVE(flags)                                                                                         \
    "exec 3< <(exec gyre serve -q --port 0 " flags "); server=$!; trap 'kill $server 2>/dev/null' EXIT\n"    \
    "read -r URL <&3 || exit 9; PORT=${URL##*:}; PORT=${PORT%%/}\n"                                          \
    "ask() { curl -sS --noproxy '*' --path-as-is -w '%%{http_code}\\n' \"$URL$1\" \"${@:2}\"; }\n"           \
    "status() { ask \"$@\" -o /dev/null; }\n"                                                                \
    "connect() { exec {socket}<>/dev/tcp/127.0.0.1/$PORT; }\n"
#define STOP "\nkill $server; wait $server"

static void index_drawings(void) {
    shell("mkdir p; (cd p; " COPY_DRAWINGS "); gyre index p");
}

START_TEST(only_its_own_host_and_origin_are_served) {
    index_drawings();
    static const char *const cases[][2] = {{"Host: localhost:1", "200"},
                                           {"Host: [::1]", "200"},
                                           {"Origin: ${URL%/}", "200"},
                                           {"Host: photos.example", "403"},
                                           {"Host: localhost.example", "403"},
                                           {"Host: 127.0.0.1.example:80", "403"},
                                           {"Host: localhost:80@photos.example", "403"},
                                           {"Host:", "403"},
                                           {"Origin: http://photos.example", "403"},
                                           {"Origin: http://127.0.0.1:1", "403"},
                                           {"Origin: null", "403"},
                                           {"Sec-Fetch-Site: cross-site", "403"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        /* In HTTP/1.1, newer versions of libmicrohttpd refuse a request with no host before Gyre sees it. */
        Result result = shell(SERVE("") "status api/info --http1.0 -H \"%s\"" STOP, cases[i][0]);
        ck_assert_msg(strncmp(result.out, cases[i][1], 3) == 0, "%s: %s", cases[i][0], result.out);
    }
}

START_TEST(another_address_needs_a_token_and_a_token_guards_every_route) {
    index_drawings();
    refusal("set a token first", "gyre serve --host 0.0.0.0");
    refusal("short enough to guess", "GYRE_TOKEN=secret gyre serve");
    Result result = shell("export GYRE_TOKEN=0123456789abcdef\n" SERVE(
        "") "status ''; status api/images/1/thumbnail; status api/info -u any:0123456789abcde\n"
            "status api/info --oauth2-bearer $GYRE_TOKEN$GYRE_TOKEN\n"
            "status api/info -u any:$GYRE_TOKEN -H 'Origin: http://photos.example'\n"
            "status api/info -u any:$GYRE_TOKEN\n"
            "status api/info --oauth2-bearer $GYRE_TOKEN -H 'Host: photos.example'" STOP);
    ck_assert_str_eq(result.out, "401\n401\n401\n401\n403\n200\n200\n");
}

START_TEST(a_browser_is_refused_with_a_page_and_a_program_with_json) {
    index_drawings();
    static const char *const cases[][2] = {
        {"'' -H 'Accept: text/html'", "as the <b>password</b>"},
        {"'%3Cb%3E' -H 'Accept: text/html' -u any:$GYRE_TOKEN", "/&lt;b&gt;"},
        {"''", "{\"error\""},
        {"api/info -H 'Accept: text/html'", "{\"error\""}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_contains(
            shell("export GYRE_TOKEN=0123456789abcdef\n" SERVE("") "ask %s" STOP, cases[i][0]).out,
            cases[i][1]);
    }
}

START_TEST(words_find_a_path_in_any_order_case_and_spelling_of_accents) {
    /* The second and third are spelled in parts, as macOS stores them. */
    shell("mkdir p; (cd p; " COPY_DRAWINGS "); mkdir q\n"
          "for name in 'Été à Nice' 'E\u0301te\u0301 indien' '\u1112\u1161\u11ab \u30ab\u3099' 'ΟΔΟΣ Ёлка' "
          "$'odd\\xff'\n"
          "do cp p/a.jpg \"q/$name.jpg\"; done; gyre index q");
    Result result = shell(SERVE("") "for words in été 'ÉTÉ ' ' nice  ete' 'nice indien' '한 ガ' 하늘 'οδός "
                                    "ёлка' $'D\\xff' $'d\\xfe' ' '\n"
                                    "do ask api/images -G --data-urlencode \"words=$words\" | grep -oP "
                                    "'\"total\": ?\\K\\d+'; done | xargs" STOP);
    ck_assert_str_eq(result.out, "2 2 1 0 1 0 1 1 0 5\n");
}

START_TEST(a_removal_by_path_takes_only_that_file_of_that_image) {
    shell("mkdir p q; (cd p; " COPY_DRAWINGS "); cp p/a.jpg q; cp p/a.jpg q/twin.jpg; gyre index q");
    Result result = shell(SERVE("--uploads inbox") "for path in q q/twin.jpg q/twin.jpg\n"
                                                   "do status api/images/1 -G -X DELETE --data-urlencode "
                                                   "\"path=$(pwd -P)/$path\"; done\n"
                                                   "ask api/images | grep -oP '\\w+\\.jpg'" STOP);
    ck_assert_str_eq(result.out, "404\n200\n404\na.jpg\n");
}

START_TEST(a_bad_start_names_the_way_out) {
    refusal("create it with `gyre index", "gyre serve --port 0");
    index_drawings();
    refusal("give a numeric address", "gyre serve --host photos");
    refusal("cannot keep uploads in 'p/a.jpg'", "gyre serve --port 0 --uploads p/a.jpg");
    refusal("choose another --port", SERVE("") "gyre serve --port $PORT");
}

START_TEST(no_request_names_a_file_or_changes_the_index) {
    index_drawings();
    Result result =
        shell(SERVE("") "status p/a.jpg; status ../gyre.db; status api/images/..%%2Fp%%2Fa.jpg/thumbnail\n"
                        "status api/images/99/thumbnail; status \"api/search?id=$PWD/p/a.jpg\"\n"
                        "status api/images --data-binary @p/a.jpg; status api/images/1 -X DELETE" STOP);
    ck_assert_str_eq(result.out, "404\n404\n404\n404\n400\n403\n403\n");
    ck_assert_str_eq(
        shell(
            SERVE(
                "--uploads inbox") "status api/images -F 'image=@p/a.jpg;filename=../x.jpg'\n"
                                   "status api/images -d text; ls inbox | grep -c '^upload-.*jpg$'; ls" STOP)
            .out,
        "201\n422\n1\ngyre.db\ngyre.db-shm\ngyre.db-wal\ninbox\np\n");
}

START_TEST(a_bad_upload_gets_its_cause) {
    index_drawings();
    static const char *const cases[][3] = {
        {"api/search -d text", "cannot read the upload: not an image", "422"},
        {"api/search -d ''", "the upload is empty", "400"},
        {"api/search?box=9000,0,5,5 -F image=@p/a.jpg", "give one that begins inside it", "422"},
        {"api/search --data-binary @<(head -c 20000 $P/home.jpg)", "the upload is cut short", "200"},
        {"api/search -F photo=@p/a.jpg", "send only 'image'", "400"},
        {"api/search -F image=@p/a.jpg -F image=@p/b.jpg", "too many", "400"},
        {"api/search -d text -H 'Content-Type: multipart/form-data'", "not well made", "400"},
        {"api/match -F a=@p/a.jpg -F b=text", "cannot read upload b", "422"},
        {"api/match -F a=@p/a.jpg", "give its id as parameter b", "400"},
        {"api/search -X POST -T large", "over the limit of 64 MiB", "413"},
        {"api/search -X POST -T large -H Expect:", "over the limit of 64 MiB", "413"},
        {"api/search -X POST -T - <large", "over the limit of 64 MiB", "413"}};
    shell("truncate -s 65M large");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const char *out = shell(SERVE("") "ask %s" STOP, cases[i][0]).out;
        assert_contains(out, cases[i][1]);
        ck_assert_msg(strncmp(out + strlen(out) - 4, cases[i][2], 3) == 0, "%s: %s", cases[i][0], out);
    }
}

START_TEST(searches_that_come_together_get_each_its_own_answer) {
    index_drawings();
    shell("echo text > p/note; cp $P/home.jpg p\n" SERVE(
        "") "for name in p/*; do ask api/search --data-binary @$name > $name.alone; done\n"
            "for name in p/{{a,b,c,d,home}.jpg,note}; do for i in 1 2 3 4; do\n"
            "  ask api/search --data-binary @$name | cmp - $name.alone & clients+=($!)\n"
            "done; done\n"
            "for client in ${clients[@]}; do wait $client || exit 1; done" STOP);
}

START_TEST(past_the_limits_of_connections_and_uploads_comes_503) {
    index_drawings();
    Result result =
        shell(SERVE("") "for i in $(seq 128); do connect; done; ask api/health\n"
                        "exec {socket}>&-; until [ $(status api/health) = 200 ]; do sleep 0.05; done" STOP);
    assert_contains(result.out, "128 connections are open, which is the limit");
    assert_contains(result.out, "\n503\n");

    result = shell(SERVE(
        "") "for i in $(seq 8); do connect\n"
            "  printf 'POST /api/search HTTP/1.1\\r\\nHost: localhost\\r\\nContent-Length: "
            "67108864\\r\\n\\r\\n' >&$socket\n"
            "  head -c 67108863 /dev/zero >&$socket\n"
            "done\n"
            "until [ $(find -L /proc/$server/fd -size 67108863c | wc -l) = 8 ]; do sleep 0.05; done\n"
            "ask api/search -F image=@p/a.jpg\n"
            "exec {socket}>&-; until [ $(status api/search -F image=@p/a.jpg) = 200 ]; do sleep 0.05; done\n"
            "eval exec $(seq -f '%%g>&-' 10 $socket)" STOP);
    assert_contains(result.out, "come to over 512 MiB");
    assert_contains(result.out, "\n503\n");
}

START_TEST(a_client_that_dribbles_is_dropped) {
    index_drawings();
    shell(SERVE("--timeout 0.5") "connect; printf 'GET / HTTP/1.1\\r\\nX: ' >&$socket\n"
                                 "(while printf x >&$socket; do sleep 0.05; done) 2>/dev/null &\n"
                                 "timeout 60 cat <&$socket; [ $? != 124 ] || exit 1" STOP);
}

START_TEST(it_sees_what_other_commands_do_to_the_index) {
    index_drawings();
    Result result = shell(
        SERVE("") "found() { ask api/search?verified=true -F image=@$P/box.png | grep -c box_in_scene; }\n"
                  "found; gyre index -q $P/box_in_scene.png; found\n"
                  "gyre remove -q $P/box_in_scene.png\n"
                  "until sqlite3 gyre.db 'PRAGMA wal_checkpoint(TRUNCATE)' | grep -q ^0; do sleep 0.1; done; "
                  "found\n"
                  "rm gyre.db*; status api/info; gyre index -q $P/box_in_scene.png; found" STOP);
    ck_assert_str_eq(result.out, "0\n1\n0\n500\n1\n");
    shell("gyre check");
}

START_TEST(an_image_whose_file_is_gone_is_still_shown_and_searched_for) {
    shell("mkdir p; cp $P/{leuvenA,leuvenB,home}.jpg p; gyre index p");
    Result result = shell("rm -r p\n" SERVE(
        "") "ask api/images/2/thumbnail?size=900 -o small.jpg; identify -format '%%w ' small.jpg\n"
            "ask 'api/search?id=2&verified=true' | grep -o inliers | wc -l; ask 'api/match?a=1&b=2'" STOP);
    assert_contains(result.out, "200\n256 2\n");
    assert_contains(result.out, "p/home.jpg': No such file");
}

START_TEST(a_change_gives_up_on_a_busy_index_and_leaves_no_file) {
    index_drawings();
    Result result =
        shell(SERVE("--uploads inbox --timeout 2") "exec 4>gyre.db-lock; flock 4\n"
                                                   "ask api/images -F image=@$P/box.png; ls inbox" STOP);
    ck_assert_str_eq(strstr(result.out, "another"),
                     "another process is writing to the index; try again when it is done\"}\n503\n");
}

START_TEST(a_stop_ends_a_long_job_and_leaves_a_sound_index) {
    shell("gyre index --preset thorough $P/left*.jpg");
    Result result = shell(SERVE("-j1") "status api/pairs?wait=0; connect" STOP " && ls && gyre check -q");
    ck_assert_str_eq(result.out, "202\ngyre.db\n");
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_test(tests, only_its_own_host_and_origin_are_served);
    tcase_add_test(tests, another_address_needs_a_token_and_a_token_guards_every_route);
    tcase_add_test(tests, a_browser_is_refused_with_a_page_and_a_program_with_json);
    tcase_add_test(tests, words_find_a_path_in_any_order_case_and_spelling_of_accents);
    tcase_add_test(tests, a_removal_by_path_takes_only_that_file_of_that_image);
    tcase_add_test(tests, a_bad_start_names_the_way_out);
    tcase_add_test(tests, no_request_names_a_file_or_changes_the_index);
    tcase_add_test(tests, a_bad_upload_gets_its_cause);
    tcase_add_test(tests, searches_that_come_together_get_each_its_own_answer);
    tcase_add_test(tests, past_the_limits_of_connections_and_uploads_comes_503);
    tcase_add_test(tests, a_client_that_dribbles_is_dropped);
    tcase_add_test(tests, it_sees_what_other_commands_do_to_the_index);
    tcase_add_test(tests, an_image_whose_file_is_gone_is_still_shown_and_searched_for);
    tcase_add_test(tests, a_change_gives_up_on_a_busy_index_and_leaves_no_file);
    tcase_add_test(tests, a_stop_ends_a_long_job_and_leaves_a_sound_index);
}
