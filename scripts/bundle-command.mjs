// Bundles the command as one function, which cli/launcher.ts calls, and stores the code that V8 makes of it.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { Script } from 'node:vm';

const COMMAND = 'dist/command.js';
/** V8 compiles a function when it is first called, so the code is stored after a typical run. */
const TYPICAL_RUN = ['check', 'examples/chocola/write-skew.ilv'];

export async function bundleCommand(options) {
  const { build } = await import('esbuild');
  await build({
    ...options,
    entryPoints: ['cli/main.ts'],
    outfile: COMMAND,
    format: 'cjs',
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'launcherUrl' },
    banner: { js: '(function (require, launcherUrl) {"use strict";' },
    footer: { js: '})' },
  });
  spawnSync(process.execPath, [fileURLToPath(import.meta.url), ...TYPICAL_RUN], { stdio: 'ignore' });
}

function runAndStoreCode() {
  const filename = resolve(COMMAND);
  const script = new Script(readFileSync(filename, 'utf8'), { filename });
  process.on('exit', () => writeFileSync(`${filename}.cache`, script.createCachedData()));
  script.runInThisContext()(createRequire(filename), pathToFileURL(filename).href);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) runAndStoreCode();
