import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { hanging, mortal, timeless } from '../support/campaigns.js';
import { finished, workspace } from '../support/shell.js';

const campaign = 'interleave fuzz revisions --calculus mortal.mjs --runs 20 --seed 3 --workers 1 --json';

test('the job of a thread that dies is done again', async () => {
  const { run, path } = workspace({ 'mortal.mjs': mortal, deaths: '2' }, []);
  const { status, stdout } = await run(campaign);
  expect({ status, deaths: readFileSync(path('deaths'), 'utf8') }).toEqual({ status: 0, deaths: '0' });
  expect(timeless(stdout)).toEqual(timeless((await run(campaign)).stdout));
});

test('a job that kills every thread leaves a report on the programs before it', async () => {
  const { status, stdout, stderr } = await workspace({ 'mortal.mjs': mortal, deaths: '3' }, []).run(campaign);
  expect({ status, stderr }).toEqual({ status: 3, stderr: expect.stringContaining('died 3 times') });
  expect(timeless(stdout)).toMatchObject({ verdict: 'inconclusive', complete: false, programs: 10 });
});

test('a failure is saved as it was generated if shrinking kills every thread', async () => {
  const module = `import { isMainThread, parentPort } from 'node:worker_threads';
    import { existsSync, writeFileSync } from 'node:fs';
    export { revisions } from 'interleave';
    if (!isMainThread && existsSync('shrinking')) process.exit(7);
    parentPort?.on('message', ({ kind }) => {
      if (kind !== 'shrink') return;
      writeFileSync('shrinking', '');
      process.exit(7);
    });`;
  const { json } = workspace({ 'm.mjs': module }, []);
  const options = '--variant shared-store --property determinacy --seed 1 --workers 1 --calculus m.mjs';
  expect(await json(`interleave fuzz revisions ${options}`)).toMatchObject({
    status: 1,
    failure: { shrunk: false },
    file: 'revisions-determinacy.ilv',
  });
});

const announcing = `import { isMainThread } from 'node:worker_threads';
  import { writeFileSync } from 'node:fs';
  import { chocola } from 'interleave';
  if (!isMainThread) writeFileSync('hanging', '');
  export default { ...chocola, name: 'mine' };`;
const sampled = {
  'm.mjs': announcing,
  'a.ilv': '#lang mine\n(def n 1)\n(reduce + (for [_ (range n)] (choose 0 1)))',
};
const sample = 'explore a.ilv --calculus m.mjs --set n=40 --seed 1 --json';

test("a sample of a user's calculus gives one result on any number of threads", async () => {
  const { run, path } = workspace(sampled, []);
  const on = async (workers) =>
    timeless((await run(`interleave ${sample} --sample 600 --workers ${workers}`)).stdout);
  const alone = await on(1);
  expect(existsSync(path('hanging'))).toBe(false);
  expect(await on(2)).toEqual(alone);
  expect(existsSync(path('hanging'))).toBe(true);
});

test('Ctrl-C ends a sample on threads with a report', async () => {
  const space = workspace(sampled, []);
  const child = space.start(...`${sample} --sample 1e9 --workers 2`.split(' '));
  const result = finished(child);
  await hanging(space);
  child.kill('SIGINT');
  const { status, stdout } = await result;
  expect({ status, ...timeless(stdout) }).toMatchObject({ status: 3, cut: { reason: 'interrupted' } });
});

test('a path or a string that looks a little like a URL is left alone', async () => {
  const { run } = workspace(
    { 'a/b@c.ilv': '#lang chocola\n(def x 1)\nx\n', 'a:b@c': '#lang chocola\n1' },
    [],
  );
  expect((await run('interleave explore a:b@c')).status).toBe(0);
  const { stdout } = await run(`interleave explore a//b@c.ilv --set 'x="http://a:b@c"'`);
  expect(stdout).toContain('"http://a:b@c"');
});

// Each is refused before any connection is made, and no server can have port 0.
const url = 'redis://me:sesame@127.0.0.1:0';

test.each([
  [`fuzz lvar --queu=${url}`, "unknown option '--queu'"],
  ['fuzz lvar --password=sesame', "unknown option '--password'"],
  [`fuzz lvar --seed --queue=${url}`, 'whole number'],
  [`fuzz lvar --variant ${url.replace('sesame', 'sesame,sesame')}`, 'redis://***@127.0.0.1:0'],
  [`fuzz ${url.toUpperCase()}`, '***@127.0.0.1:0'],
  [`test ${url.replace('redis://', 'redis:/')}`, 'Cannot read redis:/***@127.0.0.1:0'],
  [`explore 'redis://127.0.0.1:0?password=sesame@sesame'`, 'password=***'],
  [`fuzz lvar '--queue ${url}'`, 'unknown option'],
  [url, 'unknown command'],
  ['test me:sesame@127.0.0.1:0', 'Cannot read ***@127.0.0.1:0'],
  ['fuzz lvar --variant=:sesame@hub', '***@hub'],
])('interleave %s does not echo the password', async (args, text) => {
  const { status, stdout } = await workspace({}, []).run(`interleave ${args} 2>&1`);
  expect({ status, stdout }).toEqual({ status: 2, stdout: expect.stringContaining(text) });
  expect(stdout).not.toMatch(/sesame/i);
});
