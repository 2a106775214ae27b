#!/usr/bin/env bash
# What `./run lint` runs. Usage: lint.sh BUILD_FOLDER
set -euo pipefail
build=$1
cd "$(dirname "${BASH_SOURCE[0]}")/.."

sources() {
    find base bench cli engine extract fuzz include index mpi tests -name "$1" -not -path 'tests/fixtures/*' | sort
}

echo "clang-format"
sources '*.[ch]' | xargs clang-format --dry-run --Werror

echo "clang-tidy"
sources '*.c' | xargs -P "$(nproc)" -n 8 clang-tidy -p "$build" --quiet 2>&1 | sed '/warnings\? generated/d'

echo "shellcheck"
shellcheck run .ci/run scripts/*.sh tests/*/*.sh "$build/manual/bash"

echo "flake8, mypy"
/usr/bin/python3 -m flake8 bench python tests
/usr/bin/python3 -m mypy bench python

echo "eslint, tsc"
node_modules/.bin/eslint .
node_modules/.bin/tsc

# A folder includes only from itself and from those that it is listed with here.
echo "dependencies"
only_includes() {
    if grep -rnE '^#include "' "$1" | grep -vE "#include \"($1|$2)[/.]"; then
        echo "$1 may include only from $2" >&2
        exit 1
    fi
}
only_includes base base
only_includes extract base
only_includes index 'extract|base'
only_includes engine 'index|extract|base'
only_includes engine/transport base
only_includes cli base
only_includes mpi 'cli|engine|base'
only_includes cli/serve 'cli/(output|values|pair_sets|exports/(mosaics|hugin_project))|base'

# Each of these libraries is known to one folder alone.
only_known_to() {
    if grep -rnE "^#include <($2)" base cli engine extract include index mpi | grep -vE "^$1/"; then
        echo "only $1 may include these" >&2
        exit 1
    fi
}
only_known_to '(index|cli/exports)' sqlite3
only_known_to extract 'vl/|vips/|jpeglib|libexif/|libraw/|lcms2|expat|zlib'
only_known_to cli/serve microhttpd
only_known_to mpi 'mpi\.h'

# Of two functions with one name in static libraries, the linker takes either, and says nothing.
if nm --defined-only --extern-only "$build"/{base,extract,index,engine,engine/transport,cli}/*.a |
    awk 'NF == 3 && $2 ~ /[TDRB]/ && seen[$3]++ {print $3}' | grep .; then
    echo "these names are defined twice" >&2
    exit 1
fi
