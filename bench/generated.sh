#!/bin/sh
# Holds generated cases to the audit and the laws: bench/generated.sh [CASES] [FIRST SEED]. The seeds are fresh by default.
set -eu
cd "$(dirname "$0")/.."
seed=${2:-$(date +%s)000}
echo "Seeds from $seed"
LBMP_TEST_RUNS=${1:-1000} LBMP_TEST_SEED=$seed exec npx vitest run --project unit tests/market/generated.test.ts
