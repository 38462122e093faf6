import { existsSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { patiently } from '../support/campaigns.js';
import { finished, workspace } from '../support/shell.js';

const program = (body) => `#lang revisions\n${body}\n`;

function watching(command, files) {
  const space = workspace(files, []);
  const child = space.start(...command.split(' '), '--watch');
  onTestFinished(() => void child.kill('SIGTERM'));
  const result = finished(child);
  let unread = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (text) => {
      unread += text;
    });
  }
  /** Waits for a run to end, and gives what was printed since the last. */
  async function ran(text) {
    await expect.poll(() => unread, patiently).toContain('Watching for changes');
    await expect.poll(() => unread, patiently).toContain(text);
    const printed = unread;
    unread = '';
    return printed;
  }
  function stop() {
    child.kill('SIGINT');
    return result;
  }
  return { ...space, ran, stop };
}

test('explore follows saves of any kind, and outlasts errors', async () => {
  const { ran, write, path, stop } = watching('explore a.ilv', { 'a.ilv': program('111') });
  await ran('111');
  write('a.ilv.new', program('222'));
  renameSync(path('a.ilv.new'), path('a.ilv'));
  expect(await ran('222')).toContain('a.ilv changed.');
  renameSync(path('a.ilv'), path('a.ilv~'));
  await sleep(250);
  write('a.ilv', program('('));
  expect(await ran('a.ilv:2')).not.toContain('Cannot read');
  rmSync(path('a.ilv'));
  await ran('Cannot read a.ilv');
  write('a.ilv', program('333'));
  await ran('333');
  expect((await stop()).status).toBe(0);
});

test('test sees a new file in a folder, and ends with the status of its last run', async () => {
  const files = { 'suite/a.ilv': program('1\n;;> outcome 1') };
  const { ran, write, stop } = watching('test suite --junit suite/out.xml', files);
  await ran('1 passed, 0 failed');
  write('suite/deep/b.ilv', program('1\n;;> outcome 2'));
  await ran('1 passed, 1 failed');
  expect((await stop()).status).toBe(1);
});

test('check follows what a module imports, while that is missing or broken too', async () => {
  const { ran, write } = watching('check a.ilv --calculus rules/m.ts', {
    'a.ilv': program('1'),
    'rules/m.ts': "export * from './middle.js';",
    'rules/middle.ts': "export * from '../inner';",
  });
  await ran('Cannot load');
  write('inner.ts', 'export {');
  await ran('inner.ts changed.');
  write('inner.ts', "export { revisions } from 'interleave';");
  await ran('Status 0');
});

test('a change, and the end of the watch, stop a run that would never end', async () => {
  const endless = `import { revisions } from 'interleave';
    import { renameSync, writeFileSync } from 'node:fs';
    function result() {
      writeFileSync('pid.new', String(process.pid));
      renameSync('pid.new', 'pid');
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    }
    export default { ...revisions, result };`;
  const files = { 'a.ilv': program('1'), 'm.mjs': endless };
  const { write, path, stop } = watching('explore a.ilv --calculus m.mjs', files);
  async function stuckRun() {
    await expect.poll(() => existsSync(path('pid')), patiently).toBe(true);
    const pid = Number(readFileSync(path('pid'), 'utf8'));
    rmSync(path('pid'));
    return pid;
  }
  const first = await stuckRun();
  write('a.ilv', program('2'));
  const second = await stuckRun();
  expect(() => process.kill(first, 0)).toThrow('ESRCH');
  expect((await stop()).status).toBe(3);
  expect(() => process.kill(second, 0)).toThrow('ESRCH');
});

test.each([
  ['explore -', 'can be read only once'],
  ['test a.ilv --update', 'cannot be used with'],
])('%s cannot be watched', async (args, text) => {
  const result = await workspace({}, []).run(`interleave ${args} --watch`);
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(text) });
});
