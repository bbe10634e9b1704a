#!/bin/sh
# The long form of the fault suite: bench/faults.sh [FAULTS] [SEED] [--batch]
set -eu
cd "$(dirname "$0")/.."
node scripts/build.mjs
FAULT_COUNT=${1:-56} FAULT_SEED=${2:-1} FAULT_FLAGS=${3:-} exec npx vitest run tests/cli/faults.long.test.ts
