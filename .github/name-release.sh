#!/bin/sh
# Provenance must name the repository that built the package, and a tag must name its version.
set -eu
version=$(node -p "require('./package.json').version")
if [ "$GITHUB_REF_TYPE" = tag ] && [ "$GITHUB_REF_NAME" != "v$version" ]; then
  echo "the tag is $GITHUB_REF_NAME, but package.json has version $version" >&2
  exit 1
fi
npm pkg set repository.type=git "repository.url=git+$GITHUB_SERVER_URL/$GITHUB_REPOSITORY.git"
