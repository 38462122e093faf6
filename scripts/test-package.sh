#!/usr/bin/env bash
# Installs the package outside the checkout, from a tarball and from git, and uses it there.
# fast-check 5 needs Node 22.12. Under an older one, give the folder of a newer `node` as the argument.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The recipe must be able to fail, which it cannot if it does not wait for fast-check.
expect_recipe_to_fail() {
  sed "s/toBe('holds')/toBe('no verdict')/" theorem.test.ts >false.test.ts
  if node_modules/.bin/vitest run false.test.ts >false.log 2>&1 || ! grep -q 'FAIL.*false.test.ts' false.log ||
    ! grep -q Counterexample false.log; then
    cat false.log
    echo 'A false theorem did not fail with a counterexample.' >&2
    exit 1
  fi
}

# Each folder holds the module of its name, and programs for it.
use_extensions() {
  cp -r node_modules/interleave/examples/extensions .
  "$checkout/node_modules/.bin/tsc" --strict --module nodenext --target es2023 --skipLibCheck --noEmit extensions/*/*.ts
  for folder in extensions/*; do
    node_modules/.bin/interleave test "$folder" --calculus "$folder/$(basename "$folder").ts"
  done
}

use_package() {
  local package=$1 fast_check=$2
  cd "$(mktemp -d "$scratch/user-XXXX")"
  echo '{ "private": true, "type": "module" }' >package.json
  npm install --prefer-offline --no-audit --no-fund --loglevel error "$package" "fast-check@$fast_check" vitest@4 @types/node@20
  node_modules/.bin/interleave test node_modules/interleave/examples/chocola/write-skew.ilv
  cp "$checkout/test/package/"{user,generators}.ts .
  "$checkout/node_modules/.bin/tsc" --strict --module nodenext --target es2023 user.ts
  "$checkout/node_modules/.bin/tsc" --strict --module nodenext --target esnext generators.ts
  node user.js
  node generators.js
  node "$checkout/test/package/serve.mjs"
  node "$checkout/test/package/extract.mjs" node_modules/interleave/docs/{tutorial,ci}.md
  "$checkout/node_modules/.bin/tsc" --strict --module nodenext --target es2023 --types node --skipLibCheck \
    --noEmit blind.ts ./*.test.ts
  node_modules/.bin/vitest run --reporter dot
  expect_recipe_to_fail
  use_extensions
}

cd "$checkout"
npm pack --loglevel error --pack-destination "$scratch" >/dev/null
use_package "$scratch"/interleave-*.tgz 4

if (($# > 0)); then PATH=$1:$PATH; fi
newest=5
node -e 'const [major, minor] = process.versions.node.split("."); process.exit(major * 100 + +minor < 2212 ? 1 : 0)' ||
  newest=4
use_package "git+file://$checkout#$(git -C "$checkout" rev-parse HEAD)" "$newest"
echo 'The installed package works, from a tarball and from git.'
((newest == 5)) || echo "fast-check 5 was not tried, since it does not run on Node $(node --version)."
