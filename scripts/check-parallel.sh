#!/usr/bin/env bash
# Runs the example study under GNU parallel, kills its shards part-way, starts it again, and
# compares the summary with that of one uninterrupted run.
# Usage: check-parallel.sh PATH/TO/poreflux
set -euo pipefail

binary=$(realpath "$1")
examples=$(realpath "$(dirname "$0")/../examples/study")
study=$examples/study.toml
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() {
    echo "check-parallel: $*" >&2
    exit 1
}
stored() { find results -name '*.json' | wc -l; }

"$binary" sweep "$study" --out whole --threads 1
"$binary" sweep "$study" --out whole --summary >expected.csv

# A poreflux that notes its process id while it runs, so that only these shards are killed.
mkdir bin running results
cat >bin/poreflux <<END
#!/bin/sh
"$binary" "\$@" &
touch "$scratch/running/\$!"
wait \$!
status=\$?
rm "$scratch/running/\$!"
exit \$status
END
chmod +x bin/poreflux
export PATH=$scratch/bin:$PATH

PARALLEL="--jobs 4" sh "$examples/parallel.sh" "$study" results >/dev/null 2>killed.log &
first=$!
while [ "$(stored)" -lt 20 ] && kill -0 $first 2>/dev/null; do sleep 0.01; done
while kill -0 $first 2>/dev/null; do
    for shard in running/*; do kill -9 "${shard#*/}" 2>/dev/null || true; done
    sleep 0.01
done
kept=$(stored)
((kept >= 20 && kept < 200)) || fail "the kill left $kept of 200 runs: $(cat killed.log)"
echo "Killed with $kept of 200 runs stored."

sh "$examples/parallel.sh" "$study" results >summary.csv 2>restart.log || fail "$(cat restart.log)"
cat restart.log
solved=$(sed -n 's/.* \([0-9]*\) solved now.*/\1/p' restart.log | awk '{ n += $1 } END { print n }')
((kept + solved == 200)) || fail "the restart solved $solved runs where $((200 - kept)) were left"
diff expected.csv summary.csv || fail "the summaries differ"
echo "The restart solved the other $solved, and the summaries are identical."
