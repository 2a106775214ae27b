#!/usr/bin/env bash
# Hands Gyre's exports to Debian's colmap and hugin-tools, and fails unless they succeed with them.
# Usage: real_tools.sh WALK FRAMES OUT
#   WALK: photos around one object.  FRAMES: frames of one or more panoramas.  OUT: a new folder.
set -euo pipefail
if (($# != 3)); then
    sed -n '2,4s/^# //p' "$0" >&2
    exit 2
fi
gyre=${GYRE_BUILD:-$(dirname "$(realpath "$0")")/../build}/gyre
walk=$(realpath "$1")
frames=$(realpath "$2")
mkdir "$3"
cd "$3"

"$gyre" pairs --db walk.db "$walk" --colmap export --pair-list pairs.txt >/dev/null
mkdir model
{
    colmap feature_importer --database_path colmap.db --image_path "$walk" --import_path export/features
    colmap matches_importer --database_path colmap.db --match_list_path export/matches.txt --match_type raw \
        --SiftMatching.use_gpu 0
    colmap mapper --database_path colmap.db --image_path "$walk" --output_path model
    colmap model_analyzer --path model/0
} >colmap.log 2>&1
grep -E '^(Registered images|Points|Mean reprojection error):' colmap.log | tail -n 3
grep -qx "Registered images: $(find export/features -name '*.txt' | wc -l)" colmap.log

"$gyre" pairs --db frames.db "$frames" --hugin projects >/dev/null
for project in projects/*.pto; do
    autooptimiser -a -l -s -o "${project%.pto}.optimised" "$project" >>hugin.log 2>&1
    echo "$project: $(grep -c '^i ' "$project") images, control points off by" \
        "$(checkpto "${project%.pto}.optimised" | sed -n 's/.*Mean error *: *//p') pixels on average"
done
pano_modify --canvas=40% --crop=AUTO -o stitch.pto projects/panorama-1.optimised >>hugin.log
nona -m JPEG -o panorama stitch.pto
echo "stitched $(realpath panorama.jpg)"
