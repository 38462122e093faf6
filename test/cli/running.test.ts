import { once } from 'node:events';
import { expect, test } from 'vitest';
import { finished, workspace } from '../support/shell.js';

const forever = {
  'forever.ilv': '#lang lvar\n(println "started")\n(par (loop [] (recur)) (loop [] (recur)))',
};

test('run gives the outcome, the output and the work of each worker', async () => {
  const { json } = workspace({ 'a.ilv': '#lang lvar\n(def n 1)\n(println "hi")\n(par n 2)' });
  const result = await json('interleave run a.ilv --workers 3 --set n=5');
  expect(result).toMatchObject({ status: 0, outcome: { text: '[5 2] prints ["hi"]' }, output: ['hi'] });
  expect(result.stats.work.map(({ tasks }) => tasks).reduce((sum, tasks) => sum + tasks)).toBe(2);
  expect(result.stats.work).toHaveLength(3);
});

test('an error shows its place, and the status is 1', async () => {
  const { run } = workspace({ 'a.ilv': '#lang lvar\n(par 1 (inc :a))' });
  const { stdout, stderr, status } = await run('interleave run a.ilv');
  expect([stdout.split('\n')[0], status]).toEqual(['error:type', 1]);
  expect(stderr).toMatch(/^a\.ilv:2:8: inc needs a number/);
});

test('the time limit ends a run with status 3', async () => {
  const result = await workspace(forever).json('interleave run forever.ilv --timeout 0.5');
  expect(result).toMatchObject({ status: 3, outcome: null, cut: { reason: 'time' } });
});

test('so does Ctrl-C', async () => {
  const child = workspace(forever).start('run', 'forever.ilv');
  const ended = finished(child);
  await once(child.stdout, 'data');
  child.kill('SIGINT');
  expect(await ended).toMatchObject({ status: 3, stderr: expect.stringContaining('it was interrupted') });
});

test.each([
  ['run FILE --variant exact-get', 'does not have the variant exact-get'],
  ['run FILE --switch fast', 'has no switch named fast'],
  ['run FILE --workers 0', 'from 1 to 64'],
  ['compare FILE --calculus mine.ts', 'built-in calculi only'],
])('%s is refused', async (command, message) => {
  const result = await workspace().run(
    `interleave ${command.replace('FILE', 'examples/lvish/traverse.ilv')}`,
  );
  expect(result).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
});

test('run times several counts of workers against the first', async () => {
  const command = 'interleave run examples/lvish/traverse.ilv --workers 1,2 --repeat 2';
  const { rows, outcomes, status } = await workspace().json(command);
  expect([status, outcomes.length, rows[0].speedUp]).toEqual([0, 1, 1]);
  expect(rows.map(({ workers, ms }) => [workers, ms.length])).toEqual([
    [1, 2],
    [2, 2],
  ]);
});

test('compare sees all three outcomes of write skew', async () => {
  const result = await workspace().json(
    'interleave compare examples/chocola/write-skew.ilv --runs 200 --seed 1',
  );
  expect(result).toMatchObject({ status: 0, agrees: true });
  expect(Object.keys(result.observed)).toEqual(['[0 1]', '[1 0]', '[1 1]']);
});

test('compare folds a long list of outcomes that no run gave', async () => {
  const space = workspace({ 'a.ilv': '#lang chocola\n(rand-nth (range 100))' });
  const { stdout } = await space.run('interleave compare a.ilv --runs 1');
  expect(stdout).toMatch(/:\n {2}1 {2}\d+\n {2}0 {2}… 99 more, which --json lists\n.*gave 1 of 100/);
});

test('the library runs and compares, refuses a bad option, and lets the process end', async () => {
  const script = `
    import { compare, parse, run, startWorkers } from 'interleave';
    const model = parse('#lang lvar\\n(par 1 2)');
    console.log((await run(model)).outcome.text, (await compare(model, { runs: 5 })).agrees);
    await run(model, { workers: 0 }).catch((error) => console.log(error.name));
    console.log((await startWorkers({ workers: 1 }).run(model)).stats.workers);`;
  const result = await workspace({ 'user.mjs': script }).run('node user.mjs');
  expect(result).toEqual({ stdout: '[1 2] true\nBadInput\n1\n', stderr: '', status: 0 });
});
