import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { refuse } from '../../core/bad-input.js';
import { identityOf, noteInput, refuseUnreadable } from '../files.js';

/** Reading a pipe or a device may never end. A broken link is kept, so that it is reported. */
function isWorthReading(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return true;
  }
}

/** Links to folders are not followed, so the walk ends. */
function programsUnder(folder: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true });
  return entries
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .sort((left, right) => (left.name < right.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return programsUnder(path);
      return entry.name.toLowerCase().endsWith('.ilv') && isWorthReading(path) ? [path] : [];
    });
}

function programsAt(path: string): string[] {
  try {
    return path !== '-' && statSync(path).isDirectory() ? programsUnder(path) : [path];
  } catch (error) {
    return refuseUnreadable(path, error);
  }
}

/** The files that are named, and the `.ilv` files in the folders that are named, each once. */
export function findPrograms(paths: readonly string[]): string[] {
  const programs = new Map<string, string>();
  for (const path of paths) {
    const found = programsAt(path);
    if (found.length === 0) refuse(`There is no .ilv file in ${path}.`);
    for (const file of found) {
      noteInput(file);
      const identity = identityOf(file);
      programs.set(identity, programs.get(identity) ?? file);
    }
  }
  return [...programs.values()];
}
