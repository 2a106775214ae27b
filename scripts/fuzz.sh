#!/usr/bin/env bash
# What `./run fuzz` runs. Usage: fuzz.sh BUILD_FOLDER SECONDS
# Each target keeps what it has learnt in the build folder, and leaves any finding there too.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cd "$1/fuzz"

mkdir -p corpus/{histogram,preset,solver,jpeg,facts,index}
cp "$root"/configs/*.ini corpus/preset
printf 'Wind\ndirection;hours\n"10,5";1\n13:30;1.234,5 # note\n' >corpus/histogram/pairs
printf 'name,a,b\nx,1,2e1\n"y\nz",0,"1,000.5"\n' >corpus/histogram/table
printf 'site,N,E,S,W,Total,notes\n,%%,%%,%%,%%,%%,\n1,1,2,0,1,4,x\nTotal,1,2,0,1,4,\n' >corpus/histogram/labelled
printf 'id,time,dir (deg),count\na,2024-03-01T07:00Z,0-90,2\nb,1/2/24 7:00 PM,"[90, 180)",NA\n' >corpus/histogram/long
vips gaussnoise noise.v 40 24
vips copy noise.v 'corpus/jpeg/progressive.jpg[interlace]'
vips bandjoin_const noise.v corpus/jpeg/colour.jpg '9 200'
vips crop corpus/jpeg/colour.jpg small.v 0 0 16 16
# The first byte of a seed picks its format.
for seed in 0.jpg 1.png 2.webp 3.gif 4.tif 5.avif; do
    vips copy small.v "${seed}[strip]"
    exiftool -q -q -m -overwrite_original -Model=One -GPSLatitude=5 -XMP:Subject=Ape -IPTC:Keywords=Ape -Comment=Ape "$seed"
    { printf %s "${seed%.*}" && cat "$seed"; } >"corpus/facts/$seed"
done

fuzz() {
    # A few changes to an index at a time: with many, the first hides the rest.
    local length=2048
    [[ $1 == index ]] && length=128
    [[ $1 == facts ]] && length=6000
    if ! "./fuzz_$1" -seed=1 -max_total_time="$2" -max_len="$length" -len_control=0 -timeout=20 -artifact_prefix="$1-" \
        "corpus/$1" >"$1.log" 2>&1; then
        tail -n 60 "$1.log"
        return 1
    fi
    echo "$1: $(tail -n 1 "$1.log")"
}
export -f fuzz
printf '%s\n' index jpeg facts histogram solver preset | xargs -P "$(nproc)" -I{} bash -c "fuzz {} $2"
