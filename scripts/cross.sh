#!/usr/bin/env bash
# What `./run cross` runs: builds for arm64, and has that program search an index of this machine's under QEMU.
# Usage: cross.sh BUILD_FOLDER [CMAKE_OPTION...]
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$1
sysroot=$build/arm64-root

# The arm64 libraries are unpacked, not installed, through lists of their own: this system's packages stay as they are.
fetch_libraries() {
    local state=$build/arm64-apt
    mkdir -p "$state"/{lists,archives}/partial
    touch "$state/status"
    local apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o "Dir::State=$state"
        -o "Dir::State::status=$state/status" -o "Dir::Cache=$state" -o Debug::NoLocking=1 -o APT::Sandbox::User="$(id -un)")
    "${apt[@]}" update
    "${apt[@]}" install --download-only --no-install-recommends -y libgomp1 libvlfeat-dev libjpeg-dev libexif-dev \
        libsqlite3-dev libxxhash-dev libinih-dev libmicrohttpd-dev libexpat1-dev liblcms2-dev zlib1g-dev libraw-dev
    for package in "$state"/archives/*.deb; do
        dpkg-deb -x "$package" "$sysroot.part"
    done
    rm -rf "$sysroot"
    mv "$sysroot.part" "$sysroot"
    touch "$sysroot/usr"
    rm -rf "$state"
}

[[ $sysroot/usr -nt ${BASH_SOURCE[0]} ]] || fetch_libraries

# libvips is only loaded at run time, and its headers and GLib's are the same for every 64-bit machine.
glib=$(pkg-config --cflags-only-I glib-2.0 | sed 's/-I//g; s/ *$//; s/ /;/g')
mkdir -p "$build/arm64-vips"
ln -sfn "$(pkg-config --variable=includedir vips)/vips" "$build/arm64-vips/vips"
cmake -S "$root" -B "$build/arm64" -G Ninja --toolchain "$root/cmake/arm64.cmake" -DCMAKE_SYSROOT="$sysroot" \
    -DVIPS_INCLUDE_DIRS="$build/arm64-vips;$glib" "${@:2}" >/dev/null
cmake --build "$build/arm64" -- --quiet

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
cp "$build"/photos/{leuvenA,leuvenB,home}.jpg .
"$build/gyre" index -q --preset fast leuvenB.jpg home.jpg
qemu-aarch64 -L "$sysroot" "$build/arm64/gyre" check
qemu-aarch64 -L "$sysroot" "$build/arm64/gyre" query --preset fast --verified leuvenA.jpg | grep 'match.*leuvenB'
