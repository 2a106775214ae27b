#!/usr/bin/env bash
# The tour that `./run demo` gives. Usage: demo.sh BUILD_FOLDER
set -euo pipefail

gyre=$1/gyre
photos=$1/photos
rm -rf "$1/demo"
mkdir -p "$1/demo/photos"
cd "$1/demo"

# The three queries stay out of the collection.
cp "$photos"/*.jpg "$photos"/*.png photos/
mv photos/{box.png,graf1.png,leuvenA.jpg} .

# Usage: show EXPLANATION ARGUMENT...
show() {
    printf '\n# %s\n$ gyre %s\n' "$1" "${*:2}"
    "$gyre" "${@:2}"
}

show "Index a folder of photos." index photos
show "Which photo shows this biscuit box? An inlier is a detail found in both, in the right place." \
    query --top 3 box.png
show "A painted wall and a street, each photographed from somewhere else." query --top 2 graf1.png leuvenA.jpg
cp photos/fruits.jpg photos/fruits-copy.jpg
"$gyre" recolor photos/messi5.jpg photos/starry_night.jpg -o photos/footballer.jpg
show "Which are copies? We have just made two, and the samples came with one." duplicates photos --html copies.html
show "Which of them could go? With --apply it would move them." tidy --to surplus photos
show "How exactly does one picture map onto another?" match graf1.png photos/graf3.png --draw wall.png

printf '\nThe photos, copies.html and wall.png are in %s. Try your own:\n' "$PWD"
printf '  ./run index ~/Pictures\n  ./run query PHOTO\n  ./run serve\n'
