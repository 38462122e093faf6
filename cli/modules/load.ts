import { createJiti } from 'jiti';
import { refuse } from '../../core/bad-input.js';
import type { Calculus } from '../../core/calculus/calculus.js';
import { runAtMost } from '../../host/force.js';
import * as library from '../../index.js';
import { CutShort } from '../../workbench/limits.js';
import { type Exports, type Module, strictLibrary, withExported } from '../../workbench/modules.js';
import { messageOf } from '../failure.js';
import { readProgram } from '../files.js';
import { noteModule, placeInModule } from './places.js';

const virtualModules = { interleave: strictLibrary(library) };

/** Translating a module takes time of its own, which a short --timeout is not meant for. */
const LEAST_SECONDS_TO_LOAD = 10;

async function evaluate(path: string, timeout = Infinity): Promise<Exports> {
  const { text } = await readProgram(path);
  const filename = noteModule(path);
  // Node's own loader would look for another copy of the library, whose classes and tables are not ours.
  // Evaluating synchronously keeps the module, and the ES modules that it imports, with jiti.
  const jiti = createJiti(filename, { fsCache: false, virtualModules });
  const seconds = Math.max(timeout, LEAST_SECONDS_TO_LOAD);
  let exports: unknown;
  const load = (): void => {
    exports = jiti.evalModule(text, { filename, forceTranspile: true });
  };
  try {
    if (runAtMost(1000 * seconds, load)) return (exports ?? {}) as Exports;
  } catch (error) {
    const reason = messageOf(error).split('\nRequire stack')[0]?.replace(/\s+/g, ' ').trim();
    return refuse(`Cannot load ${placeInModule(error) ?? path}: ${reason}`);
  }
  throw new CutShort({ reason: 'time', message: `${path} was still loading after ${seconds} s` });
}

/** Runs users' modules. A calculus that they export takes the place of one with its name. */
export async function withModules(
  builtIn: readonly Calculus[],
  paths: readonly string[],
  timeout?: number,
): Promise<Calculus[]> {
  const modules: Module[] = [];
  for (const path of paths) modules.push({ path, exports: await evaluate(path, timeout) });
  return withExported(builtIn, modules);
}
