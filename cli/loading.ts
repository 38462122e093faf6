import { builtInCalculi } from '../calculi/index.js';
import { accept } from '../core/bad-input.js';
import type { Calculus } from '../core/calculus/calculus.js';
import { calculusOf, type Model, type ModelOptions, modelOf } from '../core/model.js';
import { formatDiagnostic } from '../core/syntax/diagnostic.js';
import { readProgram } from './files.js';
import type { CalculusFlags, ProgramFlags, SearchFlags } from './options.js';
import { warn } from './terminal.js';

/** The built-in calculi, as the modules of `--calculus` extend them. */
export async function loadCalculi({
  calculus: modules = [],
  timeout,
}: CalculusFlags & Pick<SearchFlags, 'timeout'>): Promise<readonly Calculus[]> {
  if (modules.length === 0) return builtInCalculi;
  const { withModules } = await import('./modules/load.js');
  return withModules(builtInCalculi, modules, timeout);
}

export function modelOptionsOf({ lang, variant, set }: ProgramFlags): ModelOptions {
  return { lang, variants: variant, set };
}

/** `variantsFor` is for a command whose variants depend on the program's calculus. */
export async function loadModel(
  path: string,
  flags: ProgramFlags,
  variantsFor?: (calculus: Calculus) => readonly string[],
): Promise<Model> {
  const source = await readProgram(path);
  const calculi = await loadCalculi(flags);
  const variant = variantsFor?.(accept(calculusOf(source, calculi, flags.lang))) ?? flags.variant;
  const model = accept(modelOf(source, calculi, modelOptionsOf({ ...flags, variant })));
  for (const { message, position } of model.program.warnings ?? []) {
    warn(formatDiagnostic({ message: `Warning: ${message}`, position }));
  }
  return model;
}
