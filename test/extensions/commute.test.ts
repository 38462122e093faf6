import { expect, test } from 'vitest';
import { workspace } from '../support/shell.js';

const folder = 'examples/extensions/commute';
const withCommute = `--calculus ${folder}/commute.ts`;

test('its programs do what they say, and an audit of them is clean', async () => {
  const { stdout, status } = await workspace().run(
    `interleave test ${folder} ${withCommute} --reduction audit`,
  );
  expect(stdout).toContain(' 0 failed');
  expect(status).toBe(0);
});

test("fuzz uses commute, and Chocola's theorems and claims still hold", async () => {
  const options = '--seed 1 --workers 1 --runs 12 --reduction audit --max-states 500';
  const { stdout, status } = await workspace().run(`interleave fuzz chocola ${withCommute} ${options}`);
  expect(stdout).toMatch(/^commute +[1-9]/m);
  expect(stdout).toContain('no false claim');
  expect(status).toBe(0);
});

test('its rule and its changes are typeset', async () => {
  const { stdout } = await workspace().run(`interleave rules chocola ${withCommute} --format latex`);
  expect(stdout).toContain('commute');
  expect(stdout).toContain('calls');
});
