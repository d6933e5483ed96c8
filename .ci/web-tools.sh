#!/usr/bin/env bash
# Installs the npm packages of tests/web, unless they are as the lock file says.
set -euo pipefail
cd "$(dirname "$0")/../tests/web"
if [ ! node_modules/.package-lock.json -nt package-lock.json ]; then
  npm ci --no-audit --no-fund --ignore-scripts
fi
