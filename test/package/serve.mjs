// Run in a folder where the package is installed: `serve` must hand out the page, its worker and the file.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';

const file = 'node_modules/interleave/examples/chocola/write-skew.ilv';
const server = spawn('node_modules/.bin/interleave', ['serve', file, '--port', '0'], {
  stdio: ['ignore', 'pipe', 'inherit'],
});
try {
  const [line] = await once(server.stdout, 'data', { signal: AbortSignal.timeout(60_000) });
  const [address] = /http:\S+/.exec(line);
  const fetched = async (path) => (await fetch(address + path)).text();
  assert.match(await fetched(''), /<title>interleave/);
  const chunks = (await fetched('worker.js')).match(/chunk-\w+\.js/g) ?? [];
  const parts = await Promise.all(chunks.map(fetched));
  assert.ok(parts.join('').includes('commit-ok'), "the worker's chunks must have the rules");
  assert.match(await fetched('program.json'), /write-skew\.ilv/);
} finally {
  server.kill();
}
