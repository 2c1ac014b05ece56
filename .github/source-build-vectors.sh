#!/bin/sh
# Runs all the vectors on each back end of the addon that `npm ci` compiled.
set -eu
backends=$(node -p "require('mldsa').availableBackends.join(' ')")
for backend in $backends; do
  MLDSA_BACKEND=$backend node dist/cli/main.js conformance --vectors "${MLDSA_VECTORS:-vectors/public}"
done
