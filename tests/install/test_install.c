/* Installs Gyre outside the checkout, and uses it there as a stranger would. */
#include "tests/support/driver.h"

#define GIT "git -c user.name=test -c user.email=test@localhost -c init.defaultBranch=main "

/* Of the files as they are now, committed or not. */
static void make_repository(void) {
    shell("mkdir origin; tar -C " SOURCE
          " --anchored --exclude='./build*' --exclude=./node_modules --exclude=./.git -c . |"
          " tar -C origin -x --no-same-owner; cd origin; " GIT "init -q; " GIT "add -A; " GIT
          "commit -qm all");
}

static void write_examples(void) {
    shell("cp -r " SOURCE "tests/install/consumer .; cd consumer\n"
          "example() { sed -n '/^```c$/,/^```$/{/```/!p}' " SOURCE "docs/$1.md | tee $2.c > $2.cpp; }\n"
          "example transport transport; example library gyre");
}

static void expect_examples_to_run(const char *before, bool with_engine) {
    for (const char *const *language = (const char *[]){"c", "cpp", NULL}; *language != NULL; language++) {
        ck_assert_str_eq(shell("%s/transport-%s", before, *language).out, "1.25 hours\n");
        if (with_engine) {
            const char *out = shell("%s/gyre-%s p $P/box.png", before, *language).out;
            ck_assert(occurrences(out, "\n") == 1 && strstr(out, "/p/box_in_scene.png") != NULL);
        }
    }
}

/* The prefix is `usr` in the working folder. */
static void use_installation(void) {
    shell("mkdir p; cp $P/{box_in_scene.png,home.jpg} p; usr/bin/gyre index p");
    ck_assert_str_eq(
        file_name(item(records("usr/bin/gyre query --verified --format json $P/box.png"), 0), "image"),
        "box_in_scene.png");

    write_examples();
    shell("cd consumer; export PKG_CONFIG_LIBDIR=$(dirname $(find $PWD/../usr -name gyre.pc))\n"
          "strict='-Wall -Wextra -Wpedantic -Werror'; for name in gyre transport; do\n"
          "  flags=$(pkg-config --cflags --libs ${name/transport/gyre-transport}) &&\n"
          "  cc -std=c99 $strict $name.c $flags -o $name-c && c++ -std=c++11 $strict $name.cpp $flags -o "
          "$name-cpp || exit 1\n"
          "done");
    expect_examples_to_run("LD_LIBRARY_PATH=$(dirname $(find usr -name libgyre.so)) consumer", true);
    shell("cmake -S consumer -B made -G Ninja -DCMAKE_PREFIX_PATH=$PWD/usr && cmake --build made");
    expect_examples_to_run("made", true);
}

static void expect_only_public_symbols(const char *library, const char *header) {
    ck_assert_str_eq(
        shell("nm -D --defined-only $(find usr -name lib%s.so.0) | cut -d' ' -f3 | sort", library).out,
        shell("grep -oP '^GYRE_API.*?\\Kgyre_\\w+' usr/include/gyre/%s | sort", header).out);
    shell("readelf -d $(find usr -name lib%s.so) | grep -F 'soname: [lib%s.so.0]'", library, library);
}

START_TEST(the_debian_package_works_where_it_is_unpacked) {
    shell("cpack --config " BUILD
          "CPackConfig.cmake -B . && dpkg-deb -x gyre_*.deb . && rm -r _CPack_Packages");
    use_installation();
    expect_only_public_symbols("gyre", "gyre.h");
    expect_only_public_symbols("gyre-transport", "transport.h");

    const char *depends = shell("dpkg-deb -f gyre_*.deb Depends").out;
    for (const char *const *name =
             (const char *[]){"libvips42", "libvlfeat1", "libsqlite3-0", "libmicrohttpd12", "libgomp1", NULL};
         *name != NULL; name++) {
        assert_contains(depends, *name);
    }
    assert_lacks(depends, "mpi");
    shell("apt-get install --simulate ./gyre_*.deb");
    assert_lacks(shell("readelf -d $(find usr -name libgyre-transport.so)").out, "sqlite");
}

START_TEST(a_clone_builds_with_clang_and_installs) {
    make_repository();
    shell("git clone -q file://$PWD/origin clone; cmake -S clone -B clone/build -G Ninja "
          "-DCMAKE_C_COMPILER=clang"
          " -DCMAKE_BUILD_TYPE=None && cmake --build clone/build && cmake --install clone/build --prefix usr "
          "&& rm -rf clone");
    use_installation();
}

START_TEST(the_transport_library_comes_through_fetchcontent_with_no_other_library) {
    make_repository();
    write_examples();
    shell("cmake -S consumer -B made -G Ninja -DGYRE_URL=file://$PWD/origin "
          "-DCMAKE_DISABLE_FIND_PACKAGE_PkgConfig=ON"
          " && cmake --build made");
    expect_examples_to_run("made", false);
}

START_TEST(a_library_that_is_too_old_is_refused_when_configuring) {
    Result result = attempt("printf 'Name: SQLite\\nDescription: old\\nVersion: 3.36.0\\n' > sqlite3.pc\n"
                            "PKG_CONFIG_PATH=$PWD cmake -S " SOURCE " -B made -G Ninja 2>&1");
    ck_assert_int_ne(result.status, 0);
    assert_contains(result.out, "sqlite3>=3.37");
    assert_contains(result.out, "3.36.0");
}

START_TEST(the_man_page_and_the_completions_know_every_command) {
    shell("cmake --install " BUILD " --prefix usr; touch 'my photo.jpg'");
    Result page = shell("MANWIDTH=200 LC_ALL=C.UTF-8 man --warnings -M usr/share/man gyre");
    ck_assert_str_eq(page.err, "");
    assert_contains(page.out, "gyre duplicates --against /media/card --new");
    assert_contains(page.out, "--uploads FOLDER");

    static const char *const cases[][2] = {{"dup", "duplicates"},
                                           {"query --ver", "--verified"},
                                           {"info --format j", "json"},
                                           {"pairs --preset thor", "thorough"},
                                           {"match my", "photo.jpg"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_contains(
            shell("source usr/share/bash-completion/completions/gyre; COMP_WORDS=(gyre %s)\n"
                  "COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _gyre gyre ${COMP_WORDS[-1]} ${COMP_WORDS[-2]}\n"
                  "[ ${#COMPREPLY[@]} = 1 ] && echo $COMPREPLY",
                  cases[i][0])
                .out,
            cases[i][1]);
        assert_contains(shell("timeout 60 zsh " SOURCE
                              "tests/install/complete.zsh usr/share/zsh/site-functions 'gyre %s'",
                              cases[i][0])
                            .out,
                        cases[i][1]);
    }
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_test(tests, the_debian_package_works_where_it_is_unpacked);
    tcase_add_test(tests, a_clone_builds_with_clang_and_installs);
    tcase_add_test(tests, the_transport_library_comes_through_fetchcontent_with_no_other_library);
    tcase_add_test(tests, a_library_that_is_too_old_is_refused_when_configuring);
    tcase_add_test(tests, the_man_page_and_the_completions_know_every_command);
}
