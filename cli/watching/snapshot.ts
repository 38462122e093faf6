import { type BigIntStats, readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { refuse } from '../../core/bad-input.js';
import { identityOf, nameOf } from '../files.js';
import { findPrograms } from '../testing/find.js';

export interface Inputs {
  /** Programs, and folders of them. */
  readonly paths: readonly string[];
  readonly modules: readonly string[];
}

/** Each input file that is there, with a stamp that any save changes. */
export type Snapshot = ReadonlyMap<string, string>;

const importOfPath = /\b(?:from|import|require)\s*\(?\s*(['"`])(\.{0,2}\/[^'"`\n]*|\.\.?)\1/g;
const extensions = ['.ts', '.mts', '.cts', '.js', '.mjs', '.cjs', '.json'];

function statsOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true, throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Every file that an import may mean. */
function candidatesFor(path: string): string[] {
  const completed = extensions.flatMap((extension) => [path + extension, join(path, `index${extension}`)]);
  return [path, path.replace(/\.([cm]?)js$/, '.$1ts'), ...completed];
}

/** Read off the text, since the loader cannot tell of a module that is broken, or that never ends. */
function importsOf(module: string): string[] {
  try {
    const paths = [...readFileSync(module, 'utf8').matchAll(importOfPath)].map(([, , path = '']) => path);
    // The loader follows a link to an imported file, but not one that --calculus names.
    const folders = [dirname(module), dirname(identityOf(module))];
    return paths.flatMap((path) => folders.flatMap((folder) => candidatesFor(resolve(folder, path))));
  } catch {
    return [];
  }
}

function withImports(modules: readonly string[]): string[] {
  const isFile = (path: string): boolean => statsOf(path)?.isFile() ?? false;
  const found = new Set(modules.map((path) => resolve(path)).filter(isFile));
  for (const module of found) {
    for (const imported of importsOf(module).filter(isFile)) found.add(imported);
  }
  return [...found];
}

/** The run says what is wrong with a path. */
function programsAt(path: string): string[] {
  try {
    return findPrograms([path]);
  } catch {
    return [];
  }
}

export function snapshotOf({ paths, modules }: Inputs): Snapshot {
  const snapshot = new Map<string, string>();
  for (const file of [...paths.flatMap(programsAt), ...withImports(modules)]) {
    const stats = statsOf(file);
    if (stats !== undefined) snapshot.set(resolve(file), `${stats.ino} ${stats.size} ${stats.ctimeNs}`);
  }
  return snapshot;
}

/** The files that were changed, made or deleted. */
export function changesBetween(before: Snapshot, after: Snapshot): string[] {
  const files = new Set([...before.keys(), ...after.keys()]);
  return [...files].filter((file) => before.get(file) !== after.get(file));
}

export function checkCanBeReread({ paths, modules }: Inputs): void {
  for (const path of [...paths, ...modules]) {
    const stats = statsOf(path);
    const isStream = path === '-' || (stats !== undefined && !stats.isFile() && !stats.isDirectory());
    if (isStream) refuse(`--watch needs files, and ${nameOf(path)} can be read only once.`);
  }
}
