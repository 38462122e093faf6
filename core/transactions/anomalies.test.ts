import { expect, it } from 'vitest';
import { cycleAnomaly } from './anomalies.js';

const kinds = { rw: 'read-write', wr: 'write-read', ww: 'write-write', rt: 'real-time' };

// A link is its kind, its place, and `!` if it leaves a transaction that wrote nothing.
it.each([
  ['ww:x ww:y', 'write cycle'],
  ['wr:x wr:y', 'circular information flow'],
  ['wr:x ww:y', 'circular information flow'],
  ['rw:x', 'stale read'],
  ['rw:x ww:x', 'lost update'],
  ['rw:x rw:x', 'lost update'],
  ['rw:x rw:y', 'write skew'],
  ['rw:x rw:y rw:z', 'write skew'],
  ['rw:x:! wr:x', 'non-repeatable read'],
  ['rw:x:! wr:y', 'read skew'],
  ['rw:x:! wr:y wr:z', 'read skew'],
  ['rw:x:! rw:y wr:y', 'read-only anomaly'],
  ['rw:x rw:y wr:y', 'dependency cycle'],
  ['rw:x ww:y', 'dependency cycle'],
  ['wr:x rt:x', 'dependency cycle'],
])('calls %s a %s', (links, name) => {
  const cycle = links.split(' ').map((link) => {
    const [kind, place, mark] = link.split(':');
    return { kind: kinds[kind], place: [place], isFromReadOnly: mark === '!' };
  });
  expect(cycleAnomaly(cycle)).toBe(name);
});
