import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename, delimiter, extname, join } from 'node:path';
import { type Browser, chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { root } from '../support/shell.js';

function chromiumPath() {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, 'chromium'));
  const path = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (path === undefined) throw new Error('These tests need chromium on the PATH, or its path in CHROMIUM.');
  return path;
}

let browser: Browser;
beforeAll(async () => {
  browser = await chromium.launch({ executablePath: chromiumPath() });
});
afterAll(() => browser?.close());

/** A tab that lasts for one test. The test fails if the page logs an error or asks another origin for anything. */
export async function visit(address, viewport = { width: 1280, height: 800 }) {
  const context = await browser.newContext({ viewport, permissions: ['clipboard-read', 'clipboard-write'] });
  const complaints = [];
  const { origin } = new URL(address);
  await context.route(
    (url) => url.origin !== origin,
    (route) => {
      complaints.push(`request for ${route.request().url()}`);
      return route.abort();
    },
  );
  const page = await context.newPage();
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
  onTestFinished(async () => {
    await context.close();
    expect(complaints).toEqual([]);
  });
  await page.goto(address);
  return page;
}

/** A plain host with the built page in a folder of its own, and these files in place of the page's. */
export async function hosted(files = {}) {
  const types = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css' };
  const host = createServer(({ url }, response) => {
    const name = basename(url.split('?')[0]);
    const path = join(root, 'dist/web', name);
    if (!url.startsWith('/course/') || !existsSync(path)) return response.writeHead(404).end();
    response.writeHead(200, { 'Content-Type': types[extname(name)] ?? 'application/octet-stream' });
    response.end(files[name] ?? readFileSync(path));
  });
  await once(host.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => host.close().closeAllConnections());
  return `http://127.0.0.1:${host.address().port}/course/index.html`;
}

/** The page with this program, or else the first example. */
export async function open(text, viewport) {
  const files = text === undefined ? {} : { 'program.json': JSON.stringify({ name: 'a.ilv', text }) };
  return visit(await hosted(files), viewport);
}

export const textOf = (locator) => expect.poll(() => locator.allTextContents().then((all) => all.join('\n')));
export const outcomesOf = (page) =>
  expect.poll(() => page.locator('.outcomes [aria-pressed]').allTextContents());
export const verdictOf = (page, name) =>
  textOf(
    page
      .getByRole('row')
      .filter({ has: page.getByRole('rowheader', { name, exact: true }) })
      .locator('td')
      .first(),
  );
export const button = (page, name) => page.getByRole('button', { name, exact: true });
export const failure = (page, name) => page.getByRole('button', { name: new RegExp(`^${name} fails`) });
export const pick = (page, label) => page.getByLabel('Example').selectOption({ label });
export const showTab = (page, name) => page.getByRole('tab', { name }).click();

export async function replaceProgram(page, text) {
  await page.getByRole('textbox', { name: 'Program' }).fill(text);
}

export const skewOutcomes = ['[0 1]', '[1 0]', '[1 1]'];
/** Its states never run out, and it has one outcome. */
export const endless = '#lang chocola\n(loop [n 0] (if (choose true false) :done (recur (inc n))))';
