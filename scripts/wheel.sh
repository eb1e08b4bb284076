#!/bin/sh
# Builds the wheel into dist/, with GSL, OpenBLAS and what they load inside it, and every licence.
# Usage: [WHEEL=portable|system] wheel.sh
#   portable  for glibc 2.28 and later, with conda-forge's libraries. It needs micromamba.
#   system    for this machine's glibc and later, with this machine's libraries.
set -eu
cd "$(dirname "$0")/.."
target=$(mkdir -p "${CARGO_TARGET_DIR:-target}" && cd "${CARGO_TARGET_DIR:-target}" && pwd)

fail() {
    echo "$1" >&2
    exit 1
}

[ "$(uname)" = Linux ] ||
    fail "A wheel that carries its libraries is built on Linux only. Here, use: pip install ."

machine=$(uname -m)
kind=${WHEEL:-$(command -v micromamba >/dev/null && echo portable || echo system)}
case $kind in
    portable)
        command -v micromamba >/dev/null || fail "A portable wheel needs micromamba on the PATH."
        # That of RHEL 8, the oldest on which numpy's wheels still install.
        glibc=2.28
        platform=linux-$(echo "$machine" | sed 's/^x86_64$/64/')
        packages="gcc_impl_$platform sysroot_$platform=$glibc gsl=2.8 openblas=0.3.34 libopenblas=*=*pthreads*"
        conda=$target/wheel-conda
        if [ "$(cat "$conda/packages" 2>/dev/null)" != "$conda $packages" ]; then
            rm -rf "$conda"
            # The licences are read from the unpacked packages, so those are kept here too.
            (set -f && CONDA_PKGS_DIRS=$conda/unpacked micromamba create --yes --quiet \
                --prefix "$conda/prefix" --override-channels --channel conda-forge $packages) ||
                fail "conda-forge's packages could not be installed. WHEEL=system builds without them."
            echo "$conda $packages" >"$conda/packages"
        fi
        export PKG_CONFIG_PATH="$conda/prefix/lib/pkgconfig"
        # The linker's C library decides which glibc the module asks for.
        set -- -- -C "linker=$conda/prefix/bin/$machine-conda-linux-gnu-gcc"
        policy=manylinux_$(echo $glibc | tr . _)_$machine
        ;;
    system)
        set --
        policy=auto
        ;;
    *) fail "WHEEL is portable or system, not $kind." ;;
esac

tools=$target/wheel-venv
"$tools/bin/python" -m pip --version >/dev/null 2>&1 || python3 -m venv --clear "$tools"
"$tools/bin/python" -m pip install --quiet --disable-pip-version-check \
    auditwheel==6.8.2 maturin==1.16.0 patchelf==0.19.3.0 wheel==0.48.0
PATH=$tools/bin:$PATH

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# maturin's own repair patches the module in cargo's cache, which spoils the next build.
maturin build --release --locked --auditwheel skip --compatibility linux --out "$work/built" "$@"
# It would have other libraries carried than those that the module was linked against.
unset LD_LIBRARY_PATH
auditwheel repair --plat "$policy" --only-plat --wheel-dir "$work/repaired" "$work"/built/*.whl
wheel unpack --dest "$work/plain" "$work"/built/*.whl
wheel unpack --dest "$work/open" "$work"/repaired/*.whl
python scripts/licences.py "$work"/plain/*/poreflux/_native*.so "$work"/open/*

mkdir -p dist
rm -f dist/poreflux-*.whl
wheel pack --dest-dir dist "$work"/open/*
[ "$kind" = portable ] ||
    echo "This wheel needs the glibc in its name, or a later one. With micromamba on the PATH," \
        "make wheel builds one for glibc 2.28 and later." >&2
