// What `serve` adds to the page's own files: the program, the modules, and stamps by which the page follows both.
import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { accept, refuse } from '../../core/bad-input.js';
import type { Calculus } from '../../core/calculus/calculus.js';
import { semanticsOf } from '../../core/calculus/semantics.js';
import { calculusOf } from '../../core/model.js';
import type { Source } from '../../core/syntax/source.js';
import { readProgram } from '../files.js';
import { loadCalculi } from '../loading.js';
import { snapshotOf } from '../watching/watch.js';
import type { Site } from './server.js';

/** A program with a mistake can be mended in the page, and until then any calculus may be its own. */
function checkVariants(source: Source, calculi: readonly Calculus[], variants: readonly string[]): void {
  const named = calculusOf(source, calculi);
  if (named._tag === 'Right') accept(semanticsOf(named.right, variants));
  else if (calculi.every((calculus) => semanticsOf(calculus, variants)._tag === 'Left')) {
    refuse(`No calculus can take --variant ${variants.join(',')}.`);
  }
}

function stampOf(paths: readonly string[], modules: readonly string[]): string | null {
  if (paths.length + modules.length === 0) return null;
  return createHash('sha256')
    .update(JSON.stringify([...snapshotOf({ paths, modules })]))
    .digest('hex');
}

/** Every worker of the page asks for the script, so it is made once for each change. */
async function scriptFor(modules: readonly string[]): Promise<() => string> {
  const { bundleOf, bundleOrProblem } = await import('./bundle.js');
  let latest = { stamp: stampOf([], modules), script: bundleOf(modules) };
  return () => {
    const stamp = stampOf([], modules);
    if (stamp !== latest.stamp) latest = { stamp, script: bundleOrProblem(modules) };
    return latest.script;
  };
}

export async function userFiles(
  path: string | undefined,
  variants: readonly string[],
  modules: readonly string[],
): Promise<Site> {
  const site: Site = new Map();
  const calculi = await loadCalculi({ calculus: [...modules] });
  const followed: string[] = [];
  if (modules.length > 0) site.set('calculi.js', await scriptFor(modules));
  if (path !== undefined) {
    const first = await readProgram(path);
    checkVariants(first, calculi, variants);
    // A pipe can be read only once.
    if (path !== '-' && statSync(path).isFile()) followed.push(path);
    site.set('program.json', async () => {
      const { name, text } = followed.length > 0 ? await readProgram(path) : first;
      // The name goes into links, which should not give away the folders above it.
      return JSON.stringify({ name: basename(name), text, variants });
    });
  }
  const stamps = (): string =>
    JSON.stringify({ program: stampOf(followed, []), modules: stampOf([], modules) });
  return site.set('stamps.json', stamps);
}
