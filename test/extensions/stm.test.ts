import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { workspace } from '../support/shell.js';

const folder = 'examples/extensions/stm';
const calculus = `--calculus ${folder}/stm.ts`;
const runs = Number(process.env.INTERLEAVE_PROGRAMS ?? 8);
const fuzz = `interleave fuzz stm ${calculus} --seed 1 --workers 1`;
const inFolder = (files = {}) => workspace(files, [folder]);

test('the programs meet their expectations, with no false claim', async () => {
  const { stdout, status } = await inFolder().run(`interleave test ${folder} ${calculus} --reduction audit`);
  expect(stdout).toMatch(/^\d+ passed, 0 failed/);
  expect(status).toBe(0);
});

test.each(['', '--variant tl2'])(
  'generated programs are serializable and pass the audit: %s',
  async (variant) => {
    const { run } = inFolder();
    const checked = await run(`${fuzz} --runs ${runs} ${variant}`);
    expect(checked.stdout).toMatch(new RegExp(`serializability +held +${runs} +0 +0`));
    const audited = await run(`${fuzz} --runs ${Math.ceil(runs / 2)} ${variant} --reduction audit`);
    expect(audited.stdout).toContain('Passed: no false claim');
  },
);

test.each(['no-validation', 'tl2,drop:commit.valid'])(
  'fuzz finds that %s is not serializable',
  async (variant) => {
    const { stdout, status } = await inFolder().run(`${fuzz} --variant ${variant}`);
    expect(stdout).toMatch(/serializability fails: (lost update|write skew)/);
    expect(status).toBe(1);
  },
);

test('tl2 has just the outcomes of the specification on generated programs, and no-validation has more', async () => {
  const script = `
    import { explore, parse, programs } from 'interleave';
    import { createRequire } from 'node:module';
    const require = createRequire(import.meta.resolve('interleave'));
    const stm = await require('jiti').createJiti(import.meta.url).import('./${folder}/stm.ts', { default: true });
    const fc = require('fast-check');
    const outcomes = (text, variants) => {
      const { outcomes, complete } = explore(parse(text, { lang: 'stm', calculi: [stm], variants }));
      return complete ? outcomes.map(({ text }) => text) : process.exit(1);
    };
    const texts = fc.sample(programs(stm, fc), { seed: 1, numRuns: ${3 * runs} });
    console.log(JSON.stringify([[], ['tl2'], ['no-validation']].map((on) => texts.map((text) => outcomes(text, on)))));`;
  const { stdout, stderr } = await inFolder({ 'compare.mjs': script }).run('node compare.mjs');
  expect(stderr).toBe('');
  const [specified, tl2, unvalidated] = JSON.parse(stdout);
  expect(tl2).toEqual(specified);
  expect(unvalidated).not.toEqual(specified);
  expect(specified.flat()).toContain('deadlock');
});

test('a calculus that leaves out an event is not told that serializability holds', async () => {
  const { run } = inFolder();
  await run(`sed -i.old "s/\\['write', 'publish'\\]/['write']/" ${folder}/stm.ts`);
  const { stdout } = await run(
    `interleave check ${folder}/write-skew.ilv ${calculus} --property serializability`,
  );
  expect(stdout).toMatch(/serializability +unknown/);
  expect(stdout.replace(/\s+/g, ' ')).toContain('a write that has had no publish');
});

test('the rules are typeset, with what tl2 adds marked', async () => {
  const { run, write } = inFolder();
  const { stdout } = await run(`interleave rules stm ${calculus} --variant tl2 --format latex`);
  expect(stdout).toContain(String.raw`\changed{r \notin \nu _{t}}`);
  expect(stdout).not.toMatch(/U\+[0-9A-F]{4}|text unknown/);
  if (spawnSync('pdflatex', ['--version']).status !== 0) return;
  write('rules.tex', stdout);
  expect((await run('pdflatex -halt-on-error -interaction=nonstopmode rules.tex')).status).toBe(0);
});
