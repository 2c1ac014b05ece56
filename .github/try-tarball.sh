#!/bin/sh
# Installs a tarball into an empty project, loads every entry point, and runs the vectors in it.
set -eu
project=$(mktemp -d)
cp "$1" "$project/mldsa.tgz"
cp "$(dirname "$0")/../test/package/every-entry.mjs" "$project"
cd "$project"
echo '{ "private": true }' >package.json
npm install --strict-allow-scripts ./mldsa.tgz
node every-entry.mjs
npx --no -- mldsa conformance
