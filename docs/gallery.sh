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

picture courtyard.png 1200x680 courtyard --zoom 1.08
picture clouds.png 640x300 clouds
picture clouds-ink.png 640x300 clouds --style ink
picture ruyi.png 640x300 ruyi
picture ting.png 400 ting -D sides=6 -D eaves=2
picture pailou.png 400 pailou
for model in tree town hoodoos morph wallpaper; do
    picture "$model.png" 400 "$model"
done
picture bush.gif 320 bush --every 0.2 --delay 70
