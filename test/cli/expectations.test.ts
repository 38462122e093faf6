import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { endless } from '../support/programs.js';
import { workspace } from '../support/shell.js';

const coin = '#lang chocola\n(choose 1 2)\n';
const right = `${coin};;> outcome 1\n;;> outcome 2\n;;> fails determinacy\n`;
const wrong = `${coin};;> outcome 1\n;;> outcome 3\n;;> holds determinacy\n`;

test('test names each unmet expectation, and goes on to the other files', async () => {
  const { json } = workspace({ 'a/wrong.ilv': wrong, 'b/right.ilv': right, 'bare.ilv': coin }, []);
  const { status, counts, tests } = await json('interleave test . b/right.ilv');
  expect(status).toBe(1);
  expect(counts).toMatchObject({ passed: 1, failed: 1, skipped: 1 });
  expect(tests[0].problems).toMatchObject([
    { line: 4, message: 'no execution ends in 3' },
    { message: 'unexpected outcome 2' },
    { line: 5, message: expect.stringContaining('determinacy should hold, but it fails') },
  ]);
});

test.each([
  ['a search that is cut short', `${endless};;> outcome :early\n`, 3, 'inconclusive'],
  ['a wrong outcome before the cut', `${endless};;> outcome :late\n`, 1, 'unexpected outcome :early'],
  [
    'an error',
    '#lang chocola\n(assert (< (inc 1) 2))\n;;> outcome 1\n',
    1,
    'line 2: an assertion failed; (< (inc 1) 2) was (< 2 2)',
  ],
  ['a property that should fail', `${coin};;> fails termination\n`, 1, 'should fail, but it holds'],
  ['a misspelt property', `${coin};;> holds determinancy\n`, 2, 'a.ilv:3:11: '],
  ['a misspelt variant', `${coin};;> variant serialisable\n`, 2, 'Did you mean serializable?'],
  ['no expectations at all', coin, 2, '--update writes them'],
])('test does not pass %s', async (_, program, status, text) => {
  const result = await workspace({ 'a.ilv': program }, []).run('interleave test a.ilv --max-states 200');
  expect(result).toMatchObject({ status, stdout: expect.stringContaining(text) });
});

test('--update writes what is so, in the encoding and the line ends of the file', async () => {
  const saved = (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');
  const undecided = `${endless};;> outcome :late\n`;
  const files = { 'p/wrong.ilv': saved(wrong), 'p/bare.ilv': coin, 'endless.ilv': undecided };
  const { run, path } = workspace(files, []);
  expect((await run('interleave test p --update')).status).toBe(0);
  expect(readFileSync(path('p/wrong.ilv'))).toEqual(saved(right));
  expect(readFileSync(path('p/bare.ilv'), 'utf8')).toBe(`${coin};;> outcome 1\n;;> outcome 2\n`);
  expect((await run('interleave test endless.ilv --update --max-states 200')).status).not.toBe(0);
  expect(readFileSync(path('endless.ilv'), 'utf8')).toBe(undecided);
});

test("--junit counts the tests, and keeps a program's text as text", async () => {
  const markup = '#lang chocola\n"</failure>&"\n;;> outcome 1\n';
  const { run, path } = workspace({ 'a.ilv': right, 'b.ilv': markup, 'c.ilv': '#lang chocola\n(' }, []);
  await run('interleave test . --junit reports/out.xml');
  const xml = readFileSync(path('reports/out.xml'), 'utf8');
  expect(xml).toContain('<testsuite name="interleave" tests="3" failures="1" errors="1"');
  expect(xml.match(/<\/failure>/g)).toHaveLength(1);
  expect(xml).toContain('&#60;/failure&#62;&#38;');
});

test('test --spec lists each program, by the expectations and properties of another file', async () => {
  const files = {
    'work/spec.ilv': '#lang chocola\n(defproperty small (always (< @x 2)))\n;;> outcome 1\n',
    'work/right.ilv': '(def x (ref 1))\nx\n;;> outcome 5\n',
    'work/wrong.ilv': '#lang chocola\n(def x (ref 2))\n(atomic (ref-set x 1))\n',
  };
  const { status, stdout } = await workspace(files, []).run('interleave test --spec work/spec.ilv work');
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /^passed work\/right.ilv\nfailed work\/wrong.ilv\n {2}work\/spec.ilv:2: small should hold/,
  );
  expect(stdout).toContain('1 passed, 1 failed\n');
});

test('--update records a failing property in each section, and then the file passes', async () => {
  const { run } = workspace({ 'a.ilv': `${coin};;> outcome 1\n;;> variant naive\n` }, []);
  expect((await run('interleave test a.ilv --update --property determinacy,termination')).status).toBe(0);
  const section = ';;> outcome 1\n;;> outcome 2\n;;> holds termination\n;;> fails determinacy\n';
  expect((await run('cat a.ilv')).stdout).toBe(`${coin}${section};;> variant naive\n${section}`);
  expect((await run('interleave test a.ilv --property determinacy')).status).toBe(2);
});

test('test points a saved trace to replay, in whatever order its fields stand', async () => {
  const saved = '{\n  "calculus": "chocola",\n  "format": "interleave-trace"\n}\n';
  const { stdout, status } = await workspace({ 'run.json': saved }, []).run('interleave test run.json');
  expect(stdout).toContain('run.json is a saved trace, not a program. interleave replay runs it.');
  expect(status).toBe(2);
});
