#!/usr/bin/env bash
# Installs from the packaged crate, and uses the result as a newcomer would, in an empty folder.
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cargo package --locked --allow-dirty --no-verify --target-dir "$scratch"
tar -xzf "$scratch"/package/lsc-*.crate -C "$scratch"
# A copy of the project's build spares the dependencies. lsc itself is built afresh.
mkdir "$scratch/target"
cp -a target/release "$scratch/target/"
rm -rf "$scratch"/target/release/{.fingerprint,build}/lsc-*
cargo install --locked --path "$scratch"/lsc-* --root "$scratch" --target-dir "$scratch/target"

export PATH="$scratch/bin:$PATH"
for name in $(lsc new | cut -d' ' -f1); do
    mkdir "$scratch/work"
    cd "$scratch/work"
    lsc new "$name" 2>/dev/null
    if [ "$name" = clouds ]; then lsc derive --steps 25 2>messages; else lsc derive 2>messages; fi
    test -s "$name.obj"
    if grep warning messages; then exit 1; fi
    cd "$scratch"
    rm -r work
    echo "installed lsc derives $name"
done
