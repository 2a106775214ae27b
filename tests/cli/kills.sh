#!/usr/bin/env bash
# Kills gyre at seeded random moments of its writing commands. Each time the index must pass `gyre check`, must have
# kept all that was committed, and after the same command again must answer as an undisturbed one does.
# Usage, in an empty folder and with gyre on the PATH: kills.sh PHOTOS COUNT
set -euo pipefail
RANDOM=1

mkdir few many
cp "$1"/{home,butterfly,leuvenA}.jpg few
cp "$1"/left0*.jpg "$1"/right0*.jpg "$1"/leuvenB.jpg many
gyre index -q --db few.db few
gyre index -q --db many.db many
gyre index -q --db all.db few many

# The same index as format 1 would have it.
cp all.db old.db
sqlite3 old.db 'DROP TRIGGER image_details_removed; DROP TABLE facts; DROP TABLE uninspected; DROP TABLE extractions;
    DROP TABLE upright; DROP TABLE roots; DROP TABLE symlinks; DROP TABLE walk_rules; DROP TABLE opaque_files;
    DROP TABLE decisions; DROP TABLE key_data; DROP TABLE key_sources; DROP TABLE sharding; PRAGMA user_version = 1'

# The index to start from, and the command. The second and the fourth outgrow their vocabulary.
cases=("none index many" "few.db index many" "all.db remove many" "few.db merge many.db" "all.db check --rebuild"
    "old.db index few")

begin() {
    rm -f gyre.db*
    [[ $1 == none ]] || cp "$1" gyre.db
}

answers() {
    gyre query --format json --top 30 few/leuvenA.jpg many/left01.jpg
}

# Every file that the index holds, which a query with so long a list must reach.
held() {
    gyre query --format csv --top 99 few/home.jpg | tail -n +2 | cut -d, -f2 | sort
}

lasting=()
for number in "${!cases[@]}"; do
    read -r start command <<<"${cases[number]}"
    begin "$start"
    before=${EPOCHREALTIME/./}
    # shellcheck disable=SC2086
    gyre $command -q -j1
    lasting[number]=$(((${EPOCHREALTIME/./} - before) / 1000 + 1))
    answers >"expected$number"
done

killed=0
for ((round = 0; killed < $2 && round < 5 * $2; round++)); do
    number=$((round % ${#cases[@]}))
    read -r start command <<<"${cases[number]}"
    begin "$start"
    # shellcheck disable=SC2086
    gyre $command -q -j1 &
    pause=$(((RANDOM * 32768 + RANDOM) % lasting[number]))
    sleep "$((pause / 1000)).$(printf %03d $((pause % 1000)))"
    committed=$(sqlite3 -readonly gyre.db 'SELECT path FROM files' 2>/dev/null | grep -v "${command/#remove /}/" || true)
    [[ $command == remove* ]] || committed=$(sqlite3 -readonly gyre.db 'SELECT path FROM files' 2>/dev/null || true)
    kill -KILL $! 2>/dev/null || true
    wait $! 2>/dev/null || killed=$((killed + 1))

    # Killed before its first commit, a new index is no index yet.
    if [[ $start != none ]] || gyre info >/dev/null 2>&1; then
        gyre check -q
        lost=$(comm -23 <(sort <<<"$committed" | grep .) <(held 2>/dev/null))
        [[ -z $lost ]] || { echo "after $pause ms of '$command', lost: $lost" && exit 1; }
    fi
    # shellcheck disable=SC2086
    gyre $command -q 2>/dev/null
    gyre check -q
    [[ $(sqlite3 gyre.db 'SELECT count(*) - (SELECT count(*) FROM facts) FROM images') == 0 ]]
    answers | cmp - "expected$number" || { echo "after $pause ms of '$command'" && exit 1; }
done
echo "$killed kills"
