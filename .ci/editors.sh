#!/usr/bin/env bash
# Lints and tests everything under editors/, and packs the VS Code extension.
# It needs target/release/lsc, and installs whatever else is missing.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD
export LSC=${LSC:-$root/target/release/lsc}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

TREE_SITTER_VERSION=0.27.1

install_tools() {
    if ! command -v nvim >/dev/null || ! command -v luacheck >/dev/null; then
        apt-get update -qq
        apt-get install -y -qq --no-install-recommends neovim lua-check
    fi
    if [[ $(tree-sitter --version 2>/dev/null) != "tree-sitter $TREE_SITTER_VERSION"* ]]; then
        # Unoptimised, it builds in a fraction of the time. Node runs grammar.js.
        cargo install tree-sitter-cli --version "$TREE_SITTER_VERSION" --locked --debug \
            --no-default-features --config profile.dev.debug=false
    fi
    if [[ ! editors/node_modules/.package-lock.json -nt editors/package-lock.json ]]; then
        # tree-sitter-cli's npm package is here for its types; its script would download a binary.
        (cd editors && npm ci --ignore-scripts --prefer-offline)
    fi
}

test_vscode() (
    cd editors
    npm run lint
    npm test
    npm run package
    test -s vscode/lsys.vsix
)

test_tree_sitter() (
    cd editors/tree-sitter-lsys
    export TREE_SITTER_LIBDIR=$scratch
    tree-sitter generate --abi 14
    cc -fsyntax-only -std=c11 -Wall -Wextra -Wpedantic -Werror -Isrc src/scanner.c
    tree-sitter test
    # This fails if any tree has an error node.
    tree-sitter parse --quiet --stat "$root"/grammars/*.lsys "$root"/stdlib/*.lsys
    tree-sitter build --output "$scratch/parser.so"
)

test_neovim() (
    cd editors/vim
    luacheck --quiet .
    LSYS_PARSER=$scratch/parser.so XDG_CACHE_HOME=$scratch XDG_STATE_HOME=$scratch \
        timeout 300 nvim --headless --clean -n --cmd "set runtimepath^=$PWD" \
        -c "luafile test/run.lua" -c cquit
)

install_tools
test_vscode
test_tree_sitter
test_neovim
