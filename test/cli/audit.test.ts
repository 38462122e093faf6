import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { workspace } from '../support/shell.js';

const files = {
  'hasty.mjs': `import { extend, lvish } from 'interleave';
    const claims = { 'freeze-simple': { safe: true } };
    export default extend(lvish, { variants: [{ name: 'hasty', summary: 'Claims too much.', claims, keeps: 'all' }] });`,
  'race.ilv': `#lang lvish
(def x (new-lvar :max))
(fork (put x 1))
(freeze x)
;;> outcome 1
;;> outcome error:put-after-freeze
`,
  'counts.ilv': '#lang lvish\n(def x (new-lvar :max))\n(loop [n 0] (put x n) (recur (inc n)))\n',
};
const hasty = '--calculus hasty.mjs --variant hasty --reduction audit';

test.for(['explore', 'check', 'trace', 'graph', 'graph --view execution'])(
  '%s names a false claim, and exits with 1',
  async (command) => {
    const { status, stdout, stderr } = await workspace(files, []).run(
      `interleave ${command} race.ilv ${hasty}`,
    );
    expect(stdout + stderr).toMatch(
      /False claim: safe, of the rule freeze-simple\n[\s\S]*lose the outcome 1\./,
    );
    expect(status).toBe(1);
  },
);

test('--json has the claim, the way to it and what is lost', async () => {
  const { status, audit } = await workspace(files, []).json(`interleave explore race.ilv ${hasty}`);
  expect([status, audit.verdict]).toEqual([1, 'false-claim']);
  expect(audit.falseClaim).toMatchObject({
    claim: 'safe',
    rule: 'freeze-simple',
    way: { trace: [{ rule: 'new' }, { rule: 'fork' }] },
    lost: { outcome: { text: '1' } },
  });
});

test('test fails a file whose expectations are met, if a claim is false', async () => {
  const claiming = files['hasty.mjs'].replace(/\{ variants.*\]\s*\}/, "{ claims, keeps: 'all' }");
  const { run } = workspace({ ...files, 'claiming.mjs': claiming }, []);
  const { status, stdout } = await run('interleave test race.ilv --calculus claiming.mjs --reduction audit');
  expect(stdout).toMatch(/^failed race.ilv\n {2}false claim: safe\n/);
  expect(status).toBe(1);
});

test.for(['explore', 'compare --runs 3 --workers 1'])(
  '%s says what a clean audit checked',
  async (command) => {
    const { status, stdout } = await workspace(files, []).run(
      `interleave ${command} race.ilv --reduction audit`,
    );
    expect(stdout).toMatch(/The audit is clean: \d+ claims in \d+ states\./);
    expect(status).toBe(0);
  },
);

test('an audit that is cut exits with 3, and one that samples is refused', async () => {
  const { run, json } = workspace(files, []);
  const cut = await json('interleave explore counts.ilv --reduction audit --max-states 50');
  expect(cut).toMatchObject({ status: 3, audit: { verdict: 'inconclusive', cut: { reason: 'states' } } });
  expect((await run('interleave explore race.ilv --reduction audit --sample 3')).status).toBe(2);
});

test('fuzz counts the programs that it decided, and shrinks one with a false claim', async () => {
  const { json, path } = workspace(files, []);
  const clean = await json('interleave fuzz lvish --reduction audit --runs 5 --seed 1 --workers 1');
  expect(clean).toMatchObject({ status: 0, audit: { decided: 5 - clean.undecided } });
  const { status, failure, file } = await json(
    `interleave fuzz lvish ${hasty} --seed 1 --workers 1 --max-states 500`,
  );
  expect([status, failure.falseClaim.rule, failure.shrunk]).toEqual([1, 'freeze-simple', true]);
  expect(readFileSync(path(file), 'utf8')).toBe(failure.program);
  expect((await json(`interleave check ${file} ${hasty}`)).audit.verdict).toBe('false-claim');
});
