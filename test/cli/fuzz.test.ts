import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { gated, hanging, timeless } from '../support/campaigns.js';
import { finished, workspace } from '../support/shell.js';

const breaking = 'interleave fuzz revisions --variant shared-store --property determinacy --seed 1';
const moduleWith = (members) =>
  `import { revisions } from 'interleave';\nexport default { ...revisions, ${members} };\n`;
const always = (text) => moduleWith(`generator: (fc) => fc.constant(${JSON.stringify(text)})`);

test('a seed gives the same report on any number of threads, and another seed does not', async () => {
  const { run } = workspace({}, []);
  const reportOf = async (options) =>
    timeless((await run(`interleave fuzz lvish --runs 23 --json ${options}`)).stdout);
  const report = await reportOf('--seed 5 --workers 1');
  expect(report).toMatchObject({ verdict: 'passed', programs: 23, seed: 5, failure: null });
  expect(await reportOf('--seed 5 --workers 3')).toEqual(report);
  expect((await reportOf('--seed 6 --workers 1')).rules).not.toEqual(report.rules);
});

test('a failure is shrunk and saved for test, beside a file that has its name', async () => {
  const { json, path } = workspace({ 'revisions-determinacy.ilv': 'mine' }, []);
  const { status, failure, file } = await json(breaking);
  expect({ status, file }).toEqual({ status: 1, file: 'revisions-determinacy-2.ilv' });
  expect(readFileSync(path('revisions-determinacy.ilv'), 'utf8')).toBe('mine');
  expect(readFileSync(path(file), 'utf8')).toBe(failure.program);
  expect(failure.program).toMatch(/holds determinacy\n;;> variant shared-store\n[\s\S]*fails determinacy\n$/);
  expect(failure.program.split('\n').filter((line) => line.startsWith('(')).length).toBeLessThan(7);
  expect(await json(`interleave test ${file}`)).toMatchObject({ status: 0, counts: { passed: 2 } });
  expect(await json(`${breaking} --workers 1`)).toMatchObject({ failure, file });
});

test('a failure that cannot be saved is still shown', async () => {
  const { status, stdout, stderr } = await workspace({ file: '' }, []).run(`${breaking} -o file/a.ilv`);
  expect({ status, stderr }).toEqual({
    status: 1,
    stderr: expect.stringContaining('Cannot write file/a.ilv'),
  });
  expect(stdout).toContain('#lang revisions');
});

test('a vacuous theorem is reported, and is inconclusive if it was asked for', async () => {
  const { run } = workspace({ 'coin.mjs': always('(choose 1 2)') }, []);
  const command = 'interleave fuzz revisions --calculus coin.mjs --runs 3';
  const stdout = expect.stringContaining('determinacy is vacuous: no program met its premise');
  expect(await run(command)).toMatchObject({ status: 0, stdout });
  expect(await run(`${command} --property determinacy,semilattice`)).toMatchObject({ status: 3, stdout });
});

test('Ctrl-C reports on the programs so far, even if a thread hangs', async () => {
  const space = workspace({ 'gated.mjs': gated, gate: '' }, []);
  const child = space.start(...'fuzz revisions --calculus gated.mjs --workers 1 --json'.split(' '));
  const result = finished(child);
  await hanging(space);
  child.kill('SIGINT');
  const { status, stdout } = await result;
  expect(status).toBe(3);
  expect(timeless(stdout)).toMatchObject({ verdict: 'inconclusive', complete: false, programs: 12 });
});

test.each([
  ['a misspelt calculus', 'revision', '', 2, 'Did you mean revisions?'],
  ['a misspelt property', 'revisions --property determinancy', '', 2, 'Did you mean determinacy?'],
  ['a time limit', 'revisions --runs 1e9 --timeout 0.1', '', 3, 'Inconclusive: stopped after'],
  ['no generator', 'revisions', moduleWith('generator: undefined'), 2, 'has no generator'],
  ['no theorem', 'revisions', moduleWith('theorems: []'), 2, 'states no theorem'],
  ['a bad program', 'revisions', always('(rfork'), 2, 'The generator gave a bad program'],
  ['a faulty calculus', 'revisions', moduleWith('result: () => null.x'), 2, 'The program was:\n'],
  ['a thread that dies', 'revisions', moduleWith('result: () => process.exit(7)'), 3, 'exited with code 7'],
])('fuzz explains %s', async (_, args, module, status, text) => {
  const command = `interleave fuzz --seed 1 ${args} ${module && '--calculus m.mjs'} 2>&1`;
  const result = await workspace({ 'm.mjs': module }, []).run(command);
  expect(result).toMatchObject({ status, stdout: expect.stringContaining(text) });
});

test('test gives the same report on threads as without them', async () => {
  const { run } = workspace({
    'bad.ilv': '#lang chocola\n(',
    'wrong.ilv': '#lang chocola\n1\n;;> outcome 2\n',
  });
  const command = 'interleave test bad.ilv examples/revisions wrong.ilv --json';
  const report = timeless((await run(command)).stdout);
  expect(report.counts).toMatchObject({ error: 1, failed: 1, inconclusive: 0 });
  expect(timeless((await run(`${command} --workers 3`)).stdout)).toEqual(report);
});
