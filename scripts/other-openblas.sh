#!/bin/sh
# Unpacks Debian's three builds of OpenBLAS into FOLDER/pthread, FOLDER/openmp and FOLDER/serial,
# without installing them. LD_LIBRARY_PATH then selects one.
# Usage: other-openblas.sh FOLDER
set -eu

mkdir -p "$1"
cd "$1"
for build in pthread openmp serial; do
    [ ! -e $build/libopenblas.so.0 ] || continue
    rm -rf $build unpacked ./*.deb
    apt-get download -qq libopenblas0-$build || { apt-get update -qq && apt-get download -qq libopenblas0-$build; }
    dpkg --extract libopenblas0-${build}_*.deb unpacked
    mv unpacked/usr/lib/*/openblas-$build $build
    rm -rf unpacked ./*.deb
done
