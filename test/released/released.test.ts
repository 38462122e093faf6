// What 0.1.0 offered is still there, and means the same. Additions pass.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as library from '../../index.js';
import { programOfLink } from '../../web/page/link.js';
import { served } from '../support/served.js';
import { root, workspace } from '../support/shell.js';
import { flagsOf, namesOf, summaryOf } from './survey.mjs';

const folder = 'test/released/fixtures';
const fixture = (name) => readFileSync(join(root, folder, name), 'utf8');
const surface = JSON.parse(fixture('surface.json'));
const missing = (released, today) => released.filter((item) => !today.includes(item));

function outcomesOf({ text, variants }) {
  return library.explore(library.parse(text, { variants })).outcomes.map((outcome) => outcome.text);
}

test.for(Object.entries(surface.traces))('the saved trace %s replays', ([name, { outcome, steps }]) => {
  const replayed = library.replay(fixture(`traces/${name}.json`));
  expect(replayed.trace.map(({ thread, rule }) => `${thread} ${rule}`)).toEqual(steps);
  expect(replayed).toMatchObject({ outcome, unconfirmed: null });
});

test('the library exports its values', () => {
  const kinds = Object.fromEntries(Object.entries(library).map(([name, value]) => [name, typeof value]));
  expect(kinds).toMatchObject(surface.values);
});

test("the library exports its types, and they accept the tutorial's modules", async () => {
  const { run } = workspace({}, []);
  const checked = await run(`cd '${root}' && node_modules/.bin/tsc -p test/released`);
  expect(checked).toEqual({ stdout: '', stderr: '', status: 0 });
});

test("a user's script, whose variant removes a rule, still runs", async () => {
  const { run } = workspace({ 'user.ts': fixture('user.ts') }, []);
  expect(await run(`'${root}/node_modules/.bin/jiti' user.ts`)).toEqual({
    stdout: '',
    stderr: '',
    status: 0,
  });
});

test.for(Object.entries(surface.flags))('%s takes its flags', async ([command, flags]) => {
  const { stdout } = await workspace({}, []).run(`interleave ${command} --help`);
  expect(missing(flags, flagsOf(stdout))).toEqual([]);
});

test('rules, variants and properties keep their names', async () => {
  expect(missing(surface.names, namesOf(await workspace({}, []).json('interleave rules')))).toEqual([]);
});

test.for(Object.entries(surface.reports))('%s keeps its fields and answers', async ([command, released]) => {
  const report = await workspace({}, [folder]).json(`cd ${folder} && interleave ${command}`);
  const { fields, answers } = summaryOf(report);
  expect(missing(released.fields, fields)).toEqual([]);
  expect(answers.toSorted()).toEqual(released.answers.toSorted());
});

test('a link opens its program', () => {
  const program = programOfLink(fixture('link.txt').trim());
  expect(program).toMatchObject(JSON.parse(fixture('program.json')));
  expect(outcomesOf(program)).toEqual(['[0 1]', '[1 0]']);
});

test('serve gives program.json and examples.json in their form', async () => {
  const program = JSON.parse(fixture('program.json'));
  const { address } = await served(
    { [program.name]: program.text },
    program.name,
    '--variant',
    'serializable',
  );
  const ask = async (name) => (await fetch(new URL(name, address))).json();
  expect(await ask('program.json')).toMatchObject(program);
  expect(await ask('examples.json')).toContainEqual(
    expect.objectContaining({ name: 'chocola/write-skew.ilv', text: expect.any(String), variants: [] }),
  );
});

test('every program of examples.json is still read', () => {
  for (const { name, text, variants } of JSON.parse(fixture('examples.json'))) {
    expect(() => library.parse(text, { name, variants }), name).not.toThrow();
  }
});
