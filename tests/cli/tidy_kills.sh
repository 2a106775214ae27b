#!/usr/bin/env bash
# Kills `gyre tidy`, and its undo, at seeded random changes to the disk, on three kinds of drive. After each kill every
# file must be whole somewhere, and in the end all must be as after an undisturbed run.
# Usage, in an empty folder and with gyre on the PATH: tidy_kills.sh PHOTOS FAULTY_DISK_LIBRARY COUNT
set -euo pipefail
RANDOM=1

mkdir -p p/a/x p/b/x
cp "$1"/{HappyFish.jpg,tree.avi} p/a/x
cp "$1"/LinuxLogo.jpg p/a
echo rating >p/a/x/HappyFish.xmp
echo live >p/a/x/HappyFish.mov
cp -r p/a/* p/b
chmod 600 p/b/x/*
gyre index -q --preset fast p

state() {
    find p out -type f ! -name .gyre-journal -printf '%p %m %T@ ' -exec md5sum {} \; | sort
    gyre list
}

every_file_is_whole() {
    local sum path
    while read -r sum path; do
        [[ -e $path || -e out/$path ]] || return 1
        for place in "$path" "out/$path"; do
            [[ ! -e $place ]] || echo "$sum  $place"
        done
    done <sums >expected_sums
    md5sum --quiet -c expected_sums
}

mkdir out
find p -type f -exec md5sum {} + >sums
commands=("--to out --apply p" "--undo out")
state >state1
gyre tidy -q -j1 --preset fast --to out --apply p >/dev/null
state >state0
[[ $(grep -c ^out/ state0) == 5 ]]
gyre tidy -q -j1 --preset fast --undo out >/dev/null

killed=0
for ((round = 0; killed < $3 && round < 5 * $3; round++)); do
    drive=$((round / 2 % 3))
    # Now and then a kill comes while the last one is being mended.
    for ((try = 0; try < 4; try++)); do
        status=0
        # shellcheck disable=SC2086
        { OTHER_DRIVE=$((drive > 0)) OLD_DRIVE=$((drive == 2)) DIE_AT=$((try < 3 ? 1 + RANDOM % (drive > 0 ? 90 : 30) : 0)) \
            LD_PRELOAD=$2 gyre tidy -q -j1 --strict --preset fast ${commands[round % 2]} >/dev/null 2>errors; } 2>/dev/null ||
            status=$?
        every_file_is_whole || { echo "round $round lost a file" && exit 1; }
        ((status == 137)) || break
        killed=$((killed + 1))
        # An undo is done once its journal is gone.
        [[ $((round % 2)) == 0 || -e out/.gyre-journal ]] || { status=0 && break; }
    done
    ((status == 0)) || { cat errors && exit 1; }
    state | diff - "state$((round % 2))"
done
gyre check -q
((killed >= $3)) && echo "$3 kills"
