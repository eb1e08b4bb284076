#!/usr/bin/env bash
# Solves on emulated x86-64 processors of other ages, and compares the flux with this machine's.
# Usage: check-processors.sh PATH/TO/poreflux
set -euo pipefail

if [ "$(uname -sm)" != "Linux x86_64" ]; then
    echo "Other processors were NOT checked: that needs Linux on x86-64."
    exit
fi
sh "$(dirname "$0")/packages.sh" qemu

pores=$("$1" layout random --count 60 --area-fraction 0.1)
flux() { "$@" solve - --json <<<"$pores" | sed -n 's/^  "flux": \(.*\),$/\1/p'; }
expected=$(flux "$1")

# SSE alone; AVX; AVX with FMA but no AVX2 (Piledriver); AVX2.
for processor in Nehalem SandyBridge Opteron_G5 Haswell; do
    found=$(flux qemu-x86_64 -cpu "$processor,check=off" "$1")
    echo "$processor gives $found, for $expected."
    awk -v a="$found" -v b="$expected" 'BEGIN { exit !(b > 0 && (a / b - 1) ^ 2 < 1e-22) }'
done
