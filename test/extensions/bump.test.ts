import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { workspace } from '../support/shell.js';

const folder = 'examples/extensions/bump';
const withBump = `--calculus ${folder}/bump.ts`;
const fuzz = `interleave fuzz lvish ${withBump} --seed 1 --workers 1`;

test('its programs do what they say, and an audit of them is clean', async () => {
  const { stdout, status } = await workspace().run(`interleave test ${folder} ${withBump} --reduction audit`);
  expect(stdout).toContain(' 0 failed');
  expect(status).toBe(0);
});

test('bumps are tried in one order', async () => {
  const space = workspace({
    'many.ilv': '#lang lvish\n(def l (new-lvar :max)) (dotimes [_ 12] (fork (bump l))) l',
  });
  const { outcomes, stats } = await space.json(`interleave explore many.ilv ${withBump}`);
  expect(outcomes.map(({ text }) => text)).toEqual(['12']);
  expect(stats.states).toBeLessThan(15);
});

test('fuzz finds that bump must not be mixed with put', async () => {
  const space = workspace();
  const { stdout, status } = await space.run(`${fuzz} --runs 500`);
  expect(stdout).toContain('broke quasi-determinacy');
  expect(status).toBe(1);
  const shrunk = readFileSync(space.path('lvish-quasi-determinacy.ilv'), 'utf8');
  const [, bumped] = /\(bump (\w+)\)/.exec(shrunk);
  expect(shrunk).toContain(`(put ${bumped} `);
});

test('fuzz finds it determinate where it is not mixed', async () => {
  const { stdout, status } = await workspace().run(`${fuzz} --runs 60 --property determinacy`);
  expect(stdout).toMatch(/^bump +[1-9]/m);
  expect(stdout).toMatch(/^determinacy +held +[1-9]/m);
  expect(status).toBe(0);
});

test('its claims pass an audit of generated programs', async () => {
  const { stdout, status } = await workspace().run(`${fuzz} --runs 25 --reduction audit --max-states 1000`);
  expect(stdout).toContain('no false claim');
  expect(status).toBe(0);
});

test('its rules are typeset', async () => {
  const { stdout } = await workspace().run(`interleave rules lvish ${withBump} --format latex`);
  expect(stdout).toContain('bump-err');
  expect(stdout).toMatch(/c\s*\+\s*1/);
});
