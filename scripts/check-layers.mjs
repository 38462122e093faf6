// Holds every import of the source to the list of what its folder may import. Tests may import anything.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { fileURLToPath } from 'node:url';

const KIT = 'core/index.ts';
const frontEnd = ['core/', 'calculi/index.ts', 'workbench/'];

/**
 * The first row whose pattern fits a file says what it may import: folders end in a slash, `$1` is the
 * pattern's group, and `except` is taken out. `packages` is left out where any package will do.
 */
const layers = [
  { files: /^core\//, may: ['core/'], packages: ['fp-ts', 'fast-check', 'get-east-asian-width'] },
  { files: /^(calculi\/[^/]+\/)runtime\//, may: ['$1', KIT, 'runtime/toolkit.ts'], packages: [] },
  { files: /^(calculi\/[^/]+\/)/, may: ['$1', KIT], except: ['$1runtime/'], packages: ['fast-check'] },
  { files: /^calculi\//, may: ['calculi/', KIT, 'runtime/toolkit.ts'], packages: [] },
  { files: /^host\//, may: ['host/'] },
  { files: /^explorer\//, may: ['core/', 'explorer/'], packages: ['fp-ts', 'zod'] },
  { files: /^runtime\//, may: ['core/', 'host/', 'runtime/'] },
  {
    files: /^workbench\//,
    may: ['core/', 'calculi/index.ts', 'calculi/runtimes.ts', 'host/', 'explorer/', 'runtime/', 'workbench/'],
  },
  // A user's module gets the library from the command that loads it.
  { files: /^cli\/modules\//, may: [...frontEnd, 'host/', 'cli/', 'index.ts'] },
  { files: /^cli\//, may: [...frontEnd, 'host/', 'cli/', 'package.json'] },
  { files: /^web\//, may: [...frontEnd, 'calculi/public.ts', 'web/'] },
  { files: /^index\.ts$/, may: [KIT, 'core/bad-input.ts', 'core/model.ts', 'calculi/', 'workbench/'] },
  { files: /^worker\.ts$/, may: ['calculi/runtimes.ts', 'runtime/'] },
  { files: /^(examples\/.*\/)[^/]+$/, may: ['$1'], packages: ['interleave', 'fast-check'] },
];

const SPECIFIER =
  /(?:^(?:import|export)\b[^;'"`(=/]*?\bfrom|^import|\b(?:import|require)\()\s*['"`]([^'"`]+)['"`]/gm;

function isAllowed(layer, file, specifier) {
  if (!specifier.startsWith('.')) {
    return layer.packages?.some((name) => specifier === name || specifier.startsWith(`${name}/`)) ?? true;
  }
  const target = posix.join(posix.dirname(file), specifier).replace(/\.js$/, '.ts');
  const own = layer.files.exec(file)[1];
  const covers = (entry) => {
    const path = entry.replace('$1', own);
    return path.endsWith('/') ? target.startsWith(path) : target === path;
  };
  return layer.may.some(covers) && !layer.except?.some(covers) && !isForTests(target);
}

function isForTests(file) {
  return /\.test\.tsx?$|(^|\/)test-support\.ts$/.test(file);
}

/** A sentence for each import in the text that the file may not make. */
export function forbiddenImports(file, text) {
  const layer = layers.find(({ files }) => files.test(file));
  if (layer === undefined || isForTests(file)) return [];
  return [...text.matchAll(SPECIFIER)]
    .filter(([, specifier]) => !isAllowed(layer, file, specifier))
    .map(
      ({ 1: specifier, index }) =>
        `${file}:${text.slice(0, index).split('\n').length}: may not import ${specifier}`,
    );
}

function sourcesIn(folder) {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = posix.join(folder, entry.name);
    if (!entry.isDirectory()) return /\.(tsx?|mjs)$/.test(path) ? [path] : [];
    return /^(node_modules|dist|\..*)$/.test(entry.name) ? [] : sourcesIn(path);
  });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  process.chdir(fileURLToPath(new URL('..', import.meta.url)));
  const problems = sourcesIn('.').flatMap((file) => forbiddenImports(file, readFileSync(file, 'utf8')));
  for (const problem of problems) console.error(problem);
  if (problems.length > 0) console.error('scripts/check-layers.mjs lists what each folder may import.');
  process.exitCode = problems.length > 0 ? 1 : 0;
}
