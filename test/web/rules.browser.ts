import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { served } from '../support/served.js';
import { root } from '../support/shell.js';
import {
  button,
  failure,
  open,
  outcomesOf,
  pick,
  replaceProgram,
  showTab,
  skewOutcomes,
  textOf,
  verdictOf,
  visit,
} from './support.js';

test('the stepper says which premise stops a rule', async () => {
  const page = await open('#lang chocola\n(def x (ref 0))\n(atomic @x)');
  await showTab(page, 'Stepper');
  for (const taken of [1, 2, 3]) {
    await page.locator('.enabled button').click();
    await textOf(page.locator('.controls [role=status]')).toContain(`After ${taken} step`);
  }
  await page.getByText(/^Why not .*commit-retry/).click();
  await expect.poll(() => page.locator('.why-not').innerText()).toMatch(/commit-retry needs .*\(conflict\)/);
});

test('a click on a premise drops it and changes the verdicts, and its box brings it back', async () => {
  const page = await open(`#lang chocola
    (def x (ref 0)) (defn add [] (atomic (ref-set x (inc @x)))) (def other (fork (add))) (add) (join other) x`);
  await verdictOf(page, 'no-lost-update').toBe('holds');
  await showTab(page, 'Rules');
  const premises = page.getByRole('group', { name: 'Premises of commit-ok' });
  const rule = page.locator('.rule').filter({ has: premises });
  await rule.locator('[data-line]', { hasText: 'conflicts' }).click();
  await verdictOf(page, 'no-lost-update').toBe('fails');
  await textOf(page.getByRole('row', { name: 'no-lost-update' })).toContain('before: holds');
  await outcomesOf(page).toEqual(['1', '2']);
  expect(await page.evaluate(() => location.hash)).toContain('variants=drop%3Acommit-ok.no-conflict');
  expect((await rule.boundingBox()).y).toBeLessThan(800);
  await premises.getByRole('checkbox', { name: 'no-conflict' }).check();
  await outcomesOf(page).toEqual(['2']);
});

test('two sets of variants stand side by side', async () => {
  const page = await open();
  await showTab(page, 'Compare');
  await page.getByRole('tabpanel').getByRole('checkbox', { name: 'serializable' }).check();
  await textOf(page.locator('.comparison .differs > *')).toBe(
    '[1 1]\nyes\nno\nserializability\nfails\nholds',
  );
  await textOf(page.locator('.outcome code')).toBe('[1 1]');
  await outcomesOf(page).toEqual(skewOutcomes);
});

test("a calculus of one's own is checked, stepped and drawn, and the page follows its files", async () => {
  const names = ['stm.ts', 'generator.ts', 'write-skew.ilv'];
  const read = (name) => readFileSync(join(root, 'examples/extensions/stm', name), 'utf8');
  const files = Object.fromEntries(names.map((name) => [name, read(name)]));
  const { address, write } = await served(files, 'write-skew.ilv', '--calculus', 'stm.ts');
  const page = await visit(address);
  await outcomesOf(page).toEqual(['[0 1]', '[1 0]']);
  await page.getByRole('checkbox', { name: 'no-validation' }).check();
  await failure(page, 'serializability').click();
  await showTab(page, 'Diagram');
  await textOf(page.locator('.viewer text')).toContain('write-skew.ilv (stm, no-validation)');
  await showTab(page, 'Stepper');
  await button(page, 'Run on').click();
  await page.locator('.outcome').waitFor();

  await replaceProgram(page, '#lang stm\n:typed');
  await outcomesOf(page).toEqual([':typed']);
  write('write-skew.ilv', '#lang stm\n:saved');
  await outcomesOf(page).toEqual([':saved']);
  await pick(page, 'write-skew.ilv: :typed');

  write('generator.ts', '\nexport const generator = (;');
  await textOf(page.locator('.program .problem')).toMatch(/^Cannot load generator.ts:2: /);
  write('generator.ts', files['generator.ts']);
  write('stm.ts', files['stm.ts'].replaceAll("'tl2'", "'renamed'"));
  await page.getByRole('checkbox', { name: 'renamed' }).waitFor();
  await outcomesOf(page).toEqual([':typed']);
});

test("a program's own properties have verdicts and executions", async () => {
  const page = await open(`#lang chocola
    (def x (ref 0))
    (defproperty small (always (< @x 2)))
    (defproperty gets-one (reachable (= @x 1)))
    (atomic (ref-set x 1)) (atomic (ref-set x 2))`);
  await failure(page, 'small').click();
  await textOf(page.locator('.explanation h2')).toMatch(/^small fails/);
  await page.getByRole('button', { name: /^gets-one holds/ }).click();
  await textOf(page.locator('.explanation h2')).toBe('gets-one holds');
  await showTab(page, 'State graph');
  await textOf(page.locator('.viewer text')).toContain('The thick path leads there.');
});
