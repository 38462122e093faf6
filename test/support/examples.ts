import { readdirSync, readFileSync } from 'node:fs';
import { builtInCalculi } from '../../calculi/index.js';
import { sourceOf } from '../../core/syntax/source.js';
import { testsIn } from '../../workbench/reports/testing/sections.js';

const root = new URL('../../examples/', import.meta.url);

/** Every example of a built-in calculus, with one test for each section of its expectations. */
export const examples = readdirSync(root, { recursive: true })
  .filter((path) => path.endsWith('.ilv') && !path.startsWith('extensions'))
  .sort()
  .map((path) => {
    const source = sourceOf(readFileSync(new URL(path, root), 'utf8'), path);
    return { path, tests: testsIn(source, builtInCalculi, {}) };
  });
