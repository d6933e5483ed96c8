#!/bin/sh
# Makes the pictures in docs/images/. Set LSC to use a binary that is already built.
set -eu
cd "$(dirname "$0")/.."
mkdir -p docs/images

lsc() {
    if [ -n "${LSC:-}" ]; then "$LSC" "$@"; else cargo run --quiet --release -- "$@"; fi
}

# picture FILE SIZE GRAMMAR [FLAG...]
picture() {
    file=$1 size=$2 grammar=$3
    shift 3
    lsc derive "grammars/$grammar.lsys" --size "$size" -o "docs/images/$file" "$@"
}

picture clouds.png 640x300 clouds
picture clouds.gif 400x200 clouds
picture clouds-toon.png 400x200 clouds --style toon
picture clouds-ink.png 400x200 clouds --style ink
picture ruyi.png 400x200 ruyi
for model in wallpaper composite tree bush hilbert koch; do
    picture "$model.png" 300 "$model"
done
