import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { conform, parse } from '../workbench/library.js';
import { root, workspace } from './support/shell.js';

const hasClojure = spawnSync('sh', ['-c', 'command -v clojure']).status === 0;

test.skipIf(!hasClojure && !process.env.CI)("Clojure's own refs keep to the rules", async () => {
  const program = readFileSync(join(root, 'examples/histories/transfers.ilv'), 'utf8')
    .replace('(def threads 2)', '(def threads 8)')
    .replace('(def rounds 1)', '(def rounds 25)');
  const logging = 'clojure examples/histories/log-refs.clj many.ilv';
  const { stdout, stderr, status } = await workspace({ 'many.ilv': program }).run(logging);
  expect(status, stderr).toBe(0);
  expect(conform(parse(program), stdout)).toMatchObject({ conforms: true, rules: { 'commit-ok': 400 } });
  const wrong = stdout.replace('"op":"atomic","result":"200"', '"op":"atomic","result":"199"');
  expect(conform(parse(program), wrong).conforms).toBe(false);
});
