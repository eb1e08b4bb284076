#!/bin/sh
# Builds the wheel into dist/, with GSL, OpenBLAS and what they load inside it, and their licences.
set -eu
cd "$(dirname "$0")/.."
target=${CARGO_TARGET_DIR:-target}

[ "$(uname)" = Linux ] || {
    echo "A wheel that carries its libraries is built on Linux only. Here, use: pip install ." >&2
    exit 1
}

tools=$(mkdir -p "$target/wheel-venv" && cd "$target/wheel-venv" && pwd)
"$tools/bin/python" -m pip --version >/dev/null 2>&1 || python3 -m venv --clear "$tools"
"$tools/bin/python" -m pip install --quiet --disable-pip-version-check \
    auditwheel==6.8.2 maturin==1.16.0 patchelf==0.19.3.0 wheel==0.48.0
PATH=$tools/bin:$PATH

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# maturin's own repair patches the module in cargo's cache, which spoils the next build.
maturin build --release --auditwheel skip --compatibility linux --out "$work/built"
auditwheel repair --wheel-dir "$work/repaired" "$work"/built/*.whl
wheel unpack --dest "$work/plain" "$work"/built/*.whl
wheel unpack --dest "$work/open" "$work"/repaired/*.whl

# The licence files of the system's package that holds the file $1.
licences() {
    if package=$(dpkg --search "*${1#/usr}" 2>/dev/null); then
        notice=/usr/share/doc/${package%%:*}/copyright
        echo "$notice"
        grep -o '/usr/share/common-licenses/[A-Za-z0-9.-]*[A-Za-z0-9]' "$notice" | sort -u
    else
        rpm --query --licensefiles --file "$1" 2>/dev/null | grep '^/'
    fi
}

# Only the module as cargo linked it says where each library came from.
loaded=$(ldd "$work"/plain/*/poreflux/_native*.so | awk '$2 == "=>" { print $3 }')
for carried in "$work"/open/*/poreflux.libs/*; do
    # auditwheel adds a hash to the name.
    name=$(basename "$carried" | sed 's/-[0-9a-f]\{8\}\..*//')
    original=$(realpath $loaded | grep "/$name\.")
    files=$(licences "$original") && [ -n "$files" ] || {
        echo "No licence was found for $original. Build against the system's own packages." >&2
        exit 1
    }
    folder=$(echo "$work"/open/*/*.dist-info)/licenses/$name
    mkdir -p "$folder"
    cp $files "$folder"
done

mkdir -p dist
rm -f dist/poreflux-*.whl
wheel pack --dest-dir dist "$work"/open/*
