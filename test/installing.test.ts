import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from './support/shell.js';

const byName =
  /\b(?:npx|bunx|(?:npm|pnpm|yarn|bun) (?:i|install|add|exec|x|dlx|link))(?: [\w@.-]+)*? interleave(?:@\S+)?(?![\w./-])/g;

test('no page, example or message fetches the unrelated package that npm calls interleave', () => {
  const paths = ['docs', 'examples', 'cli', 'workbench', 'host', 'web', 'scripts'].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)),
  );
  const texts = ['README.md', 'index.ts', ...paths].filter((path) => /\.(md|ilv|tsx?|mjs|sh)$/.test(path));
  const commands = texts.flatMap((path) => readFileSync(join(root, path), 'utf8').match(byName) ?? []);
  expect(commands).toEqual([]);
  expect('npm i -D vitest interleave; npx interleave; npm i ./interleave-1.tgz'.match(byName)).toHaveLength(
    2,
  );
});
