#!/usr/bin/env bash
# Lints and type-checks the viewer's page, and tests it in headless Chromium.
# Needs Node.js 20 and target/release/lsc (or $LSC). Installs Chromium if it is not on PATH.
set -euo pipefail
cd "$(dirname "$0")/.."
.ci/web-tools.sh
if [ -z "${CHROMIUM:-}" ] && ! command -v chromium >/dev/null; then
  as_root=(env DEBIAN_FRONTEND=noninteractive)
  [ "$(id -u)" = 0 ] || as_root=(sudo "${as_root[@]}")
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" apt-get install -y -qq --no-install-recommends chromium fonts-dejavu-core
fi
PATH="$PWD/tests/web/node_modules/.bin:$PATH"
prettier --print-width 100 --check src/viewer/page tests/web/*.js
eslint --config tests/web/eslint.config.js --max-warnings 0 src/viewer/page tests/web
tsc --project tests/web
node --test tests/web/viewer.test.js
