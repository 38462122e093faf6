import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { builtInCalculi } from '../calculi/index.js';
import { accept } from '../core/bad-input.js';
import { semanticsOf } from '../core/calculus/semantics.js';
import { findCalculus } from '../core/model.js';
import { calculusReport } from '../workbench/reports/calculus.js';
import { markdownTable } from '../workbench/reports/markdown.js';
import { refreshedOutput, withRealOutput, withRuleTables } from './support/pages.js';
import { root, workspace } from './support/shell.js';

const docs = readdirSync(join(root, 'docs'), { recursive: true }).map((name) => join('docs', name));
const pages = ['README.md', ...docs.filter((name) => name.endsWith('.md'))];

function tableOf(name) {
  return markdownTable(calculusReport(accept(semanticsOf(accept(findCalculus(builtInCalculi, name))))));
}

// `npm run docs` writes what these expect into the pages.
test.each(pages)('%s shows real output and the current rules', async (name) => {
  const path = join(root, name);
  const page = await withRealOutput(readFileSync(path, 'utf8'), workspace({}, ['examples', 'docs']));
  await expect(withRuleTables(page, tableOf)).toMatchFileSnapshot(path);
});

test('shown output may differ in times and leave out lines, but in nothing else', () => {
  const actual = ['a', 'b', '3 states, 9 ms'];
  expect(refreshedOutput(['a', '…', '3 states, 1.2 s'], actual)).toEqual(['a', '…', '3 states, 1.2 s']);
  expect(refreshedOutput(['…', '4 states, 9 ms'], actual)).toEqual(['…', '3 states, 9 ms']);
  expect(refreshedOutput(['a', 'b'], actual)).toEqual(actual);
  expect(refreshedOutput(['…', 'c', '…'], actual)).toEqual(actual);
});

test('a stale block and a stale table are noticed', async () => {
  const file = '<!-- file: a.txt -->\n```\nnew\n```\n';
  const session = (text, status) =>
    `${file}\`\`\`console\n$ cat a.txt; false\n${text}\n$ echo $?\n${status}\n\`\`\`\n`;
  expect(await withRealOutput(session('old', 0), workspace({}, []))).toBe(session('new', 1));
  const table = (row) => `<!-- rules: x -->\n${row}\n<!-- /rules -->\n`;
  expect(withRuleTables(table('old'), () => ['new'])).toBe(table('new'));
});
