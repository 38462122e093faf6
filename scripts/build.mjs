// Bundles the command, the library and the page into dist/. With --no-types it skips the type declarations.
import { spawnSync } from 'node:child_process';
import { chmodSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { buildWeb } from './build-web.mjs';
import { bundleCommand } from './bundle-command.mjs';
import { bundleWorker } from './bundle-worker.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const require = createRequire(import.meta.url);
const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

const entryPoints = { interleave: 'cli/launcher.ts', index: 'index.ts', 'job-thread': 'cli/jobs/thread.ts' };

// Node cannot import fp-ts's ES build, and its CommonJS build is slow to load, so the former is bundled.
const bundledFpTs = {
  name: 'fp-ts',
  setup(bundler) {
    bundler.onResolve({ filter: /^fp-ts\/lib\// }, ({ path }) => ({
      path: require.resolve(path.replace('/lib/', '/es6/')),
      sideEffects: false,
    }));
  },
};

async function bundle() {
  const options = {
    bundle: true,
    platform: 'node',
    target: 'node20.19',
    external: Object.keys(manifest.dependencies).filter((name) => name !== 'fp-ts'),
    plugins: [bundledFpTs],
    logLevel: 'warning',
  };
  await build({ ...options, entryPoints, outdir: 'dist', splitting: true, format: 'esm' });
  await bundleCommand(options);
  chmodSync(manifest.bin.interleave, 0o755);
  await bundleWorker('dist/worker.js', [bundledFpTs]);
  await buildWeb([bundledFpTs]);
}

/** `npm run typecheck` judges the types; this only writes them. */
function declareTypes() {
  const tsc = join(dirname(require.resolve('typescript/package.json')), 'bin', 'tsc');
  const { status } = spawnSync(process.execPath, [tsc], { stdio: 'ignore' });
  if (status !== 0) console.warn('dist/types may be incomplete: see npm run typecheck.');
}

rmSync('dist', { recursive: true, force: true });
// esbuild has printed the reason.
await bundle().catch((error) => (error.errors === undefined ? Promise.reject(error) : process.exit(1)));
if (!process.argv.includes('--no-types')) declareTypes();
