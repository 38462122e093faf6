// Runs the modules of `serve --calculus`, with this worker's own copy of the kit.
import * as builtInParts from '../../calculi/public.js';
import { BadInput, refuse } from '../../core/bad-input.js';
import type { Calculus } from '../../core/calculus/calculus.js';
import { certain } from '../../core/errors.js';
import * as kit from '../../core/index.js';
import { type Exports, type ModuleBundle, strictLibrary, withExported } from '../../workbench/modules.js';

const library = strictLibrary({ ...kit, ...builtInParts, BadInput }, 'in the page, interleave');

export async function servedCalculi(builtIn: readonly Calculus[]): Promise<Calculus[]> {
  const address = new URL('calculi.js', location.href).href;
  const { problem, entries, files }: ModuleBundle = (await import(address)).default;
  if (problem !== null) refuse(problem);
  const fastCheck = { ...(await import('fast-check')), __esModule: true };
  const packages = new Map<string, unknown>([
    ['interleave', library],
    ['fast-check', fastCheck],
  ]);
  const started = new Map<string, { exports: Exports }>();

  function exportsOf(path: string): Exports {
    const known = started.get(path);
    if (known !== undefined) return known.exports;
    const module = { exports: {} };
    started.set(path, module);
    const { imports, run } = certain(files[path], `the module ${path}`);
    const load = (specifier: string): unknown =>
      packages.get(specifier) ?? exportsOf(imports[specifier] ?? specifier);
    try {
      run(module.exports, load, module);
    } catch (error) {
      refuse(`Cannot load ${path}: ${error instanceof Error ? error.message : String(error)}`);
    }
    return module.exports;
  }

  return withExported(
    builtIn,
    entries.map((path) => ({ path, exports: exportsOf(path) })),
  );
}
