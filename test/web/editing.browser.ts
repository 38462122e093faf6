import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../support/shell.js';
import {
  button,
  endless,
  failure,
  hosted,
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

test('a variant changes the outcomes and the verdicts, and a link carries it with the program', async () => {
  const page = await open();
  await outcomesOf(page).toEqual(skewOutcomes);
  await verdictOf(page, 'serializability').toBe('fails');
  await page.getByRole('checkbox', { name: 'serializable' }).check();
  await outcomesOf(page).toEqual(['[0 1]', '[1 0]']);
  await verdictOf(page, 'serializability').toBe('holds');

  await page.getByRole('textbox').press('Control+End');
  await page.keyboard.insertText(' [x y "λ & 100% #+"]');
  await button(page, 'Copy link').click();
  await textOf(page.locator('.link [role=status]')).toBe('Copied.');
  const other = await visit(await page.evaluate(() => navigator.clipboard.readText()));
  await outcomesOf(other).toEqual(['[0 1 "λ & 100% #+"]', '[1 0 "λ & 100% #+"]']);
  expect(await other.getByRole('checkbox', { name: 'serializable' }).isChecked()).toBe(true);
});

test('a mistake is marked in place, and no earlier result stays on show', async () => {
  const page = await open();
  await verdictOf(page, 'error-freedom').toBe('holds');
  await replaceProgram(page, '#lang chocola\n(atomic (ref-sett (ref 0) 1))');
  await textOf(page.getByRole('alert')).toMatch(/^Line 2, column 10: .*Did you mean ref-set\?/);
  await textOf(page.locator('.cm-lintRange-error')).toBe('ref-sett');
  expect(await page.locator('.results').textContent()).toBe('');

  await replaceProgram(page, '#lang chocola\n(atomic (ref-set (ref 0) 1))');
  await outcomesOf(page).toEqual(['1']);
  expect(await page.locator('.cm-lintRange-error').count()).toBe(0);
});

test('a variant of another calculus is ignored, and the page says so', async () => {
  const page = await open();
  await page.getByRole('checkbox', { name: 'naive' }).check();
  await replaceProgram(page, '#lang revisions\n7');
  await outcomesOf(page).toEqual(['7']);
  await textOf(page.locator('.variants')).toContain('naive is ignored');
});

test('an example of each calculus gives the outcomes that its file expects', async () => {
  const page = await open();
  const names = ['revisions/fig02-diagram', 'lvish/freeze-race', 'scoop/fig6-query-inner', 'mvrp/write-skew'];
  for (const name of names) {
    const [standard] = (await readFile(join(root, `examples/${name}.ilv`), 'utf8')).split(';;> variant');
    const expected = [...standard.matchAll(/^;;> outcome (.*)$/gm)].map(([, text]) => text);
    await pick(page, `${name}.ilv`);
    await outcomesOf(page).toEqual(expected.sort());
  }
});

const picked = (page) => textOf(page.getByLabel('Example').locator('option:checked'));

test('Back, a reload and the picker all bring back what was typed before an example was opened', async () => {
  const page = await open('#lang chocola\n1');
  await replaceProgram(page, '#lang chocola\n:mine');
  await pick(page, 'chocola/write-skew.ilv');
  await outcomesOf(page).toEqual(skewOutcomes);
  await page.evaluate(() => history.back());
  await outcomesOf(page).toEqual([':mine']);
  await page.evaluate(() => history.forward());
  await outcomesOf(page).toEqual(skewOutcomes);
  await page.reload();
  await pick(page, 'a.ilv: :mine');
  await outcomesOf(page).toEqual([':mine']);
  await button(page, 'New').click();
  await outcomesOf(page).toEqual(['nil']);
  await pick(page, 'a.ilv');
  await outcomesOf(page).toEqual(['1']);
});

test('a reload keeps what was typed just before it', async () => {
  const page = await open('#lang chocola\n1');
  await outcomesOf(page).toEqual(['1']);
  // The pause in typing never comes.
  await page.evaluate(() => {
    window.setTimeout = () => 0;
  });
  await replaceProgram(page, '#lang chocola\n:late');
  await textOf(page.locator('.outdated .cm-content')).toContain(':late');
  await page.reload();
  await outcomesOf(page).toEqual([':late']);
});

test('undoing an example brings back the text, the name and the variants', async () => {
  const page = await open('#lang chocola\n:mine');
  await page.getByRole('checkbox', { name: 'naive' }).check();
  await pick(page, 'revisions/fig02-diagram.ilv');
  await picked(page).toBe('revisions/fig02-diagram.ilv');
  await page.getByRole('textbox').press('Control+z');
  await expect.poll(() => page.evaluate(() => location.hash)).toMatch(/^#name=a.ilv&variants=naive&.*mine$/);
  await outcomesOf(page).toEqual([':mine']);
  await picked(page).toBe('a.ilv');
});

test('after a time-out the properties get only a short time, and verdicts show as they are reached', async () => {
  const text = '#lang chocola\n(loop [n 0] (assert (choose true false)) (recur (inc n)))';
  const address = await hosted({ 'program.json': JSON.stringify({ name: 'a.ilv', text }) });
  const page = await visit(`${address}?timeout=2`);
  // This looks at every frame, since the checks last only a second.
  await page.waitForFunction(() => document.querySelector('[aria-label="Verdicts so far"] .fails'));
  await failure(page, 'error-freedom').waitFor();
  await textOf(page.locator('.results > [role=status]')).toMatch(/time after 2 s.*time after 1 s/s);
});

test('a long search shows its progress, and is inconclusive once stopped', async () => {
  const page = await open(endless);
  await textOf(page.locator('.results .running')).toMatch(/\d{3} states/);
  await button(page, 'Stop').click();
  await textOf(page.locator('.results')).toMatch(
    /Inconclusive: the search was interrupted.*1 outcome so far/s,
  );
  expect(await page.locator('.holds').count()).toBe(0);

  await button(page, 'Explore again').click();
  await textOf(page.locator('.results .running')).toMatch(/\d{3} states/);
  await replaceProgram(page, '#lang chocola\n(choose 1 2)');
  await outcomesOf(page).toEqual(['1', '2']);
});

test('the build works as static files, in any folder of a host', async () => {
  const page = await visit(await hosted());
  await outcomesOf(page).toEqual(skewOutcomes);
  await page.locator('.katex').waitFor();
  await showTab(page, 'State graph');
  await textOf(page.locator('.viewer text')).toContain('[1 1]');
});

test("the release's link, program.json and examples.json open", async () => {
  const fixture = (name) => readFile(join(root, 'test/released/fixtures', name), 'utf8');
  const files = {
    'program.json': await fixture('program.json'),
    'examples.json': await fixture('examples.json'),
  };
  const page = await visit(await hosted(files));
  await outcomesOf(page).toEqual(['[0 1]', '[1 0]']);
  await pick(page, JSON.parse(files['examples.json'])[0].name);
  expect(await page.getByRole('alert').allTextContents()).toEqual(['']);
  const linked = await visit((await hosted()) + new URL(await fixture('link.txt')).hash);
  await outcomesOf(linked).toEqual(['[0 1]', '[1 0]']);
});

const seven = { name: 'week-1/seven.ilv', text: '#lang chocola\r\n7', variants: [] };

test('a host may replace only examples.json', async () => {
  const page = await visit(await hosted({ 'examples.json': JSON.stringify([seven]) }));
  await outcomesOf(page).toEqual(['7']);
  await picked(page).toBe(seven.name);
});

test('a mistake in a hosted file is named with its field, and the page still works', async () => {
  const files = {};
  const page = await visit(await hosted(files));
  for (const [examples, program, message] of [
    [
      [seven, { name: 'b.ilv' }],
      { ...seven, variants: 'naive' },
      /entry 2: "text".*program.json: "variants"/s,
    ],
    [seven, { name: 'a', text: '', variant: [] }, /examples.json must be a list.*no field "variant"/s],
    [undefined, [seven], /examples.json is not JSON.*program.json must be an object/s],
  ]) {
    files['examples.json'] = JSON.stringify(examples) ?? '[,]';
    files['program.json'] = JSON.stringify(program);
    await page.reload();
    await textOf(page.locator('body > .problem')).toMatch(message);
    await outcomesOf(page).toEqual(['nil']);
  }
});
