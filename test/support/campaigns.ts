import { existsSync } from 'node:fs';
import { expect } from 'vitest';

/** The revision calculus, but while there is a file `gate`, a thread's 13th program makes it hang. */
export const gated = `import { existsSync, writeFileSync } from 'node:fs';
import { revisions } from 'interleave';

let made = 0;
function gate(text) {
  if (++made < 13 || !existsSync('gate')) return text;
  writeFileSync('hanging', '');
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
}
export default { ...revisions, generator: (fc) => revisions.generator(fc).map(gate) };
`;

/** The revision calculus, but after 12 programs in all, as many threads die as the file `deaths` says. */
export const mortal = `import { appendFileSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { revisions } from 'interleave';

function risk(text) {
  appendFileSync('made', '.');
  const deaths = Number(readFileSync('deaths', 'utf8'));
  if (statSync('made').size <= 12 || deaths === 0) return text;
  writeFileSync('deaths', String(deaths - 1));
  process.exit(7);
}
export default { ...revisions, generator: (fc) => revisions.generator(fc).map(risk) };
`;

export const patiently = { timeout: 60_000, interval: 50 };

export function hanging({ path }) {
  return expect.poll(() => existsSync(path('hanging')), patiently).toBe(true);
}

/** The JSON report of fuzz or test, without its times. */
export function timeless(json) {
  return JSON.parse(json, (key, value) => (key === 'ms' ? undefined : value));
}
