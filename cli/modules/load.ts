import { createJiti } from 'jiti';
import { refuse } from '../../core/bad-input.js';
import type { Calculus } from '../../core/calculus/calculus.js';
import * as library from '../../index.js';
import { type Exports, type Module, strictLibrary, withExported } from '../../workbench/modules.js';
import { messageOf } from '../failure.js';
import { readProgram } from '../files.js';
import { noteModule, placeInModule } from './places.js';

const virtualModules = { interleave: strictLibrary(library) };

async function evaluate(path: string): Promise<Exports> {
  const { text } = await readProgram(path);
  const filename = noteModule(path);
  // Node's own loader would look for another copy of the library, whose classes and tables are not ours.
  // Evaluating synchronously keeps the module, and the ES modules that it imports, with jiti.
  const jiti = createJiti(filename, { fsCache: false, virtualModules });
  try {
    return (jiti.evalModule(text, { filename, forceTranspile: true }) ?? {}) as Exports;
  } catch (error) {
    const reason = messageOf(error).split('\nRequire stack')[0]?.replace(/\s+/g, ' ').trim();
    return refuse(`Cannot load ${placeInModule(error) ?? path}: ${reason}`);
  }
}

/** Runs users' modules. A calculus that they export takes the place of one with its name. */
export async function withModules(
  builtIn: readonly Calculus[],
  paths: readonly string[],
): Promise<Calculus[]> {
  const modules: Module[] = [];
  for (const path of paths) modules.push({ path, exports: await evaluate(path) });
  return withExported(builtIn, modules);
}
