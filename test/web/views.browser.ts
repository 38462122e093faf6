import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { builtInCalculi } from '../../calculi/index.js';
import { root } from '../support/shell.js';
import {
  button,
  endless,
  failure,
  open,
  outcomesOf,
  replaceProgram,
  showTab,
  textOf,
  verdictOf,
} from './support.js';

const choice = '#lang chocola\n(def x (choose 1 2))\n(println x)\nx';

/** Presses Tab until the target has the focus. */
async function tabTo(page, target) {
  await target.waitFor();
  for (let presses = 0; presses < 60; presses++) {
    if (await target.evaluate((element) => element === document.activeElement)) return;
    await page.keyboard.press('Tab');
  }
  throw new Error(`Tab never reaches ${target}`);
}

test('a counterexample is walked with its source line, changes, state and typeset rule', async () => {
  const page = await open();
  await failure(page, 'serializability').click();
  await textOf(page.locator('.explanation h2')).toBe('serializability fails: write skew');
  await page.getByText('Evidence').click();
  await page.getByRole('button', { name: /wrote x = 1/ }).click();
  await textOf(page.locator('.editor .redex')).toBe('(ref-set x 1)');
  await textOf(page.locator('.detail')).toMatch(/^Line 5\(def other/);
  await textOf(page.locator('.facts li')).toMatch(/^x = 0$/m);

  await page.getByRole('listbox', { name: 'Steps' }).press('End');
  await textOf(page.locator('.facts li')).toMatch(/^x = 1\ny = 1$/m);
  await textOf(page.locator('.changes li')).toMatch(/^[xy]: 0 → 1$/m);
  await textOf(page.locator('.rule .rule-name')).toBe('commit-ok');
  await page.locator('.rule .katex .mfrac').waitFor();
});

test('nondeterminism shows both executions, and an error its message', async () => {
  const page = await open('#lang chocola\n(assert (choose true false) "broken")');
  await failure(page, 'determinacy').click();
  await page.getByLabel('The other execution').waitFor();
  const first = await page.locator('.outcome code').textContent();
  await page.getByLabel('The other execution').check();
  await textOf(page.locator('.outcome code')).toBe(first === 'nil' ? 'error:assert' : 'nil');
  await button(page, 'error:assert').click();
  await textOf(page.locator('.views h2')).toBe('An execution that ends in error:assert');
  await page.getByRole('listbox', { name: 'Steps' }).press('End');
  await textOf(page.locator('.changes')).toContain('broken');
});

test('the stepper goes forth and back, runs on, and has its execution drawn', async () => {
  const page = await open(choice);
  await showTab(page, 'Stepper');
  await page.getByRole('button', { name: /→ 1/ }).click();
  await textOf(page.locator('.enabled code')).toBe('(println 1) → nil');
  await button(page, 'Back').click();
  await page.getByRole('button', { name: /→ 2/ }).click();
  await textOf(page.locator('.enabled code')).toBe('(println 2) → nil');
  await button(page, 'Run on').click();
  await textOf(page.locator('.outcome code')).toBe('2 prints ["2"]');
  await showTab(page, 'Diagram');
  await textOf(page.locator('.viewer text')).toContain('2 prints ["2"]');
  await showTab(page, 'Stepper');
  await textOf(page.locator('.outcome code')).toBe('2 prints ["2"]');
  await button(page, 'Restart').click();
  await textOf(page.locator('.enabled code')).toBe('(choose 1 2) → 1\n(choose 1 2) → 2');
});

test('the state graph pans and zooms, by pointer and by keyboard', async () => {
  const page = await open();
  await failure(page, 'serializability').click();
  await showTab(page, 'State graph');
  await textOf(page.locator('.viewer text')).toContain('counterexample');
  await button(page, 'Fit').click();
  const box = () => page.locator('.viewer svg').boundingBox();
  const measured = (side) => expect.poll(async () => (await box())[side]);
  const { x, width } = await box();
  await page.locator('.viewer').hover();
  await page.mouse.down();
  await page.mouse.move(700, 400, { steps: 3 });
  await page.mouse.up();
  await measured('x').toBeLessThan(x - 100);
  await page.mouse.wheel(0, -100);
  await measured('width').toBeGreaterThan(width * 1.05);
  await button(page, 'Fit').click();
  await measured('width').toBeCloseTo(width);
  await page.locator('.viewer').press('ArrowLeft');
  await measured('x').toBeGreaterThan(x + 10);
  await page.keyboard.press('-');
  await measured('width').toBeLessThan(width * 0.9);
});

test('the state graph is the reduced one, or else the chosen path, and says which', async () => {
  const page = await open('#lang chocola\n[(rand-nth (range 30)) (rand-nth (range 30))]');
  await showTab(page, 'State graph');
  await textOf(page.locator('.viewer text')).toMatch(/only\s+this\s+path.*One path with its branches/s);
  await replaceProgram(
    page,
    (await readFile(join(root, 'examples/chocola/counter.ilv'), 'utf8')).replace('n 3', 'n 4'),
  );
  await textOf(page.locator('.viewer text')).toMatch(/^(?=.*x = 4)(?=.*The reduced graph)/s);
  expect(await page.locator('.viewer title').count()).toBe(0);
  await page.getByLabel('Only the path').check();
  await textOf(page.locator('.viewer text')).toContain('One path with its branches');
});

test('a diagram numbers its steps, and marks a loop and a failed assertion', async () => {
  const page = await open('#lang chocola\n(def x (ref 0))\n(while (= (atomic @x) 0) nil)');
  await showTab(page, 'Diagram');
  await textOf(page.locator('.viewer text')).toMatch(/1\. new x = 0.*again, for ever/s);
  await replaceProgram(page, '#lang mvrp\n(def x (var 0))\n(assert (= (now x) 1))');
  await failure(page, 'error-freedom').click();
  await textOf(page.locator('.viewer .node:has([stroke="#dc2626"]) text')).toMatch(
    /x \(var\).*error:assert/s,
  );
});

test('every rule of every calculus is typeset', async () => {
  const page = await open();
  await showTab(page, 'Rules');
  for (const { name, title, rules } of builtInCalculi) {
    await replaceProgram(page, `#lang ${name}\n1`);
    await textOf(page.locator('.views h2')).toContain(title);
    await expect.poll(() => page.locator('.katex').count()).toBeGreaterThanOrEqual(rules.length);
    expect(await page.locator('.katex-error').allTextContents()).toEqual([]);
  }
});

test.each(['</script><img src=x>', '"];', '\\input{x}'])('%s stays text in every view', async (string) => {
  const literal = JSON.stringify(string);
  const page = await open(`#lang chocola\n(choose ${literal} 1)`);
  await outcomesOf(page).toEqual([literal, '1']);
  await textOf(page.locator('.detail')).toContain(literal);
  await failure(page, 'determinacy').click();
  await textOf(page.locator('.explanation')).toContain(literal);
  await showTab(page, 'Stepper');
  await textOf(page.locator('.enabled')).toContain(literal);
  for (const tab of ['Diagram', 'State graph']) {
    await showTab(page, tab);
    await textOf(page.locator('.viewer text')).toContain(literal);
  }
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Save SVG').click()]);
  const textOfSvg = (svg) =>
    new DOMParser().parseFromString(svg, 'image/svg+xml').documentElement.textContent;
  expect(await page.evaluate(textOfSvg, await readFile(await download.path(), 'utf8'))).toContain(literal);
  expect(await page.locator('body img, body script').count()).toBe(0);
});

test('the keyboard alone reaches a counterexample, walks it, and steps to the end', async () => {
  const page = await open(choice);
  await tabTo(page, failure(page, 'determinacy'));
  await page.keyboard.press('Enter');
  await page.getByLabel('The other execution').waitFor();
  await tabTo(page, page.getByRole('listbox', { name: 'Steps' }));
  await page.keyboard.press('ArrowDown');
  await textOf(page.locator('.controls [role=status]')).toMatch(/^Step 2 of/);

  await tabTo(page, page.getByRole('tab', { name: 'Trace' }));
  for (const key of ['ArrowLeft', 'ArrowLeft', 'ArrowLeft']) await page.keyboard.press(key);
  await tabTo(page, page.getByRole('button', { name: /→ 2/ }));
  for (const taken of [1, 2, 3]) {
    await page.locator('.enabled :focus').waitFor();
    await page.keyboard.press('Enter');
    await textOf(page.locator('.controls [role=status]')).toContain(`After ${taken} step`);
  }
  await textOf(page.locator('.outcome:focus code')).toBe('2 prints ["2"]');
});

test('on a narrow window no view scrolls sideways, and a chosen trace comes into sight', async () => {
  const page = await open(undefined, { width: 360, height: 640 });
  await verdictOf(page, 'serializability').toBe('fails');
  await failure(page, 'serializability').click();
  expect((await page.locator('.explanation').boundingBox()).y).toBeLessThan(320);
  expect((await page.getByLabel('Example').boundingBox()).width).toBeGreaterThan(320);
  await button(page, 'serializability').click();
  await textOf(page.locator('.meaning')).toMatch(/^Holds when the dependencies/);
  const views = {
    Trace: '.katex',
    Diagram: 'svg',
    'State graph': 'svg',
    Stepper: '.enabled',
    Compare: '.variants',
    Rules: '.katex',
  };
  for (const [tab, content] of Object.entries(views)) {
    await showTab(page, tab);
    await page.getByRole('tabpanel', { name: tab }).locator(content).first().waitFor();
    expect(await page.evaluate(() => document.documentElement.scrollWidth), tab).toBe(360);
  }
  const tooWide = (all) =>
    all.filter((it) => it.scrollWidth > it.clientWidth + 1).map((it) => it.textContent);
  await expect.poll(() => page.locator('.formula').evaluateAll(tooWide)).toEqual([]);
});

test('a long execution says what is left out of its lists, and its diagram opens legibly', async () => {
  const page = await open('#lang chocola\n(def x (ref 0))\n(dotimes [i 150] (atomic (ref-set x 1) @x))');
  const steps = page.getByRole('listbox', { name: 'Steps' });
  await textOf(page.locator('.outcome')).toMatch(/^Outcome after 60\d steps/);
  await page.getByRole('button', { name: /^10\d later steps/ }).click();
  await textOf(steps.locator('.number').last()).toMatch(/^60\d$/);
  await showTab(page, 'Stepper');
  await button(page, 'Run on').click();
  await page.getByRole('button', { name: /^50\d earlier steps/ }).click();
  await textOf(page.locator('.taken .number').first()).toBe('1');

  await replaceProgram(page, '#lang chocola\n(def x (ref 0))\n(dotimes [i 60] (atomic (ref-set x i)))');
  await showTab(page, 'Diagram');
  await textOf(page.locator('.viewer text')).toContain('x = 59');
  const frame = await page.locator('.viewer').boundingBox();
  const caption = () => page.locator('.viewer text').first().boundingBox();
  await expect.poll(async () => (await caption()).height).toBeGreaterThan(9);
  await expect.poll(async () => Math.abs((await caption()).y - frame.y)).toBeLessThan(60);
});

test('a change of tab keeps the chosen counterexample and its step', async () => {
  const page = await open();
  await showTab(page, 'Stepper');
  await page.locator('.enabled button').click();
  await textOf(page.locator('.controls [role=status]')).toBe('After 1 step');
  await failure(page, 'serializability').click();
  await page.getByRole('option', { name: /^5/ }).click();
  await showTab(page, 'Stepper');
  await textOf(page.locator('.controls [role=status]')).toBe('After 1 step');
  await showTab(page, 'Diagram');
  await textOf(page.locator('.viewer text')).toContain('Write skew');
  await showTab(page, 'Trace');
  await textOf(page.locator('.controls [role=status]')).toMatch(/^Step 5 of/);
});

test("the graph's Stop leaves the search running", async () => {
  const slow = endless.replace('(inc n)', '(+ n 1 (* 0 (count (range 20000))))');
  const page = await open(slow);
  await showTab(page, 'State graph');
  await page.locator('.views').getByRole('button', { name: 'Stop' }).click();
  await textOf(page.locator('.views .problem')).toContain('interrupted');
  const progress = page.locator('.results .running');
  await textOf(progress).not.toBe(await progress.textContent());
  await textOf(page.locator('.results')).not.toContain('interrupted');
});

test('runs of spaces stay, and the theme follows the system', async () => {
  const page = await open('#lang chocola\n(def x (ref 0))\n(atomic (ref-set x "a   b"))');
  await page.getByRole('option', { name: /commit-ok/ }).click();
  for (const part of ['.outcomes', '.steps', '.changes', '.facts']) {
    await expect.poll(() => page.locator(part).innerText(), { message: part }).toContain('"a   b"');
  }
  const background = () => page.evaluate(() => getComputedStyle(document.documentElement).backgroundColor);
  expect(await background()).toBe('rgb(255, 255, 255)');
  await page.emulateMedia({ colorScheme: 'dark' });
  expect(await background()).toMatch(/^rgb\(\d\d, \d\d, \d\d\)$/);
});
