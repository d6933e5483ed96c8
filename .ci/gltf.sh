#!/usr/bin/env bash
# Holds GLB output to the Khronos validator. Needs Node.js 20 and target/release/lsc (or $LSC).
set -euo pipefail
cd "$(dirname "$0")/.."
.ci/web-tools.sh
node --test tests/web/gltf.test.js
