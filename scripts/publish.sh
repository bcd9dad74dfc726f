#!/usr/bin/env bash
# Publishes each tarball whose version is not on npm, lowest package first, and tags the versions.
# `changeset publish` would pack the folders itself, without the manual.
set -euo pipefail
cd "$(dirname "$0")/.."

tarballs=$(npm run pack)
for tarball in $tarballs; do
  release=$(tar -xOf "$tarball" package/package.json |
    node -p 'const { name, version } = JSON.parse(fs.readFileSync(0)); [name, version].join("@")')
  if [ -z "$(npm view "$release" version)" ]; then npm publish "./$tarball" --access public; fi
done
npm run changeset -- tag
