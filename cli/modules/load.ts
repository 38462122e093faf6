import { createJiti } from 'jiti';
import { refuse } from '../../core/bad-input.js';
import type { Calculus } from '../../core/calculus/calculus.js';
import { derivationOf, type Extension } from '../../core/calculus/extend.js';
import { didYouMean } from '../../core/suggest.js';
import * as library from '../../index.js';
import { checkedCalculus } from '../../workbench/validation.js';
import { messageOf } from '../failure.js';
import { readProgram } from '../files.js';
import { noteModule, placeInModule } from './places.js';

type Exports = Readonly<Record<string, unknown>>;

function isProbe(name: string | symbol): boolean {
  return typeof name !== 'string' || ['__esModule', 'default', 'then'].includes(name);
}

/** So that a name which the library lacks is an error at once, and not an `undefined` inside some rule. */
const strictLibrary = new Proxy({ ...library } as Exports, {
  // jiti reads only the names that a module says it has.
  has: (exports, name) => !isProbe(name) || name in exports,
  get(exports, name) {
    if (typeof name === 'string' && !isProbe(name) && !(name in exports)) {
      throw new Error(`interleave exports no ${name}.${didYouMean(name, Object.keys(exports))}`);
    }
    return Reflect.get(exports, name);
  },
});

async function evaluate(path: string): Promise<Exports> {
  const { text } = await readProgram(path);
  const filename = noteModule(path);
  // Node's own loader would look for another copy of the library, whose classes and tables are not ours.
  // Evaluating synchronously keeps the module, and the ES modules that it imports, with jiti.
  const jiti = createJiti(filename, { fsCache: false, virtualModules: { interleave: strictLibrary } });
  try {
    return (jiti.evalModule(text, { filename, forceTranspile: true }) ?? {}) as Exports;
  } catch (error) {
    const reason = messageOf(error).split('\nRequire stack')[0]?.replace(/\s+/g, ' ').trim();
    return refuse(`Cannot load ${placeInModule(error) ?? path}: ${reason}`);
  }
}

function looksLikeCalculus(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return 'name' in value && ('syntax' in value || ('rules' in value && !('summary' in value)));
}

async function calculiIn(path: string): Promise<Calculus[]> {
  const exports = await evaluate(path);
  const candidates = new Set([exports, ...Object.values(exports)].flat().filter(looksLikeCalculus));
  if (candidates.size === 0) {
    refuse(
      `${path} exports no calculus. Export one, or add to an existing one:\n` +
        '  export default extend(chocola, { variants: [mine], properties: [myInvariant] });',
    );
  }
  return [...candidates].map((candidate) => checkedCalculus(candidate, path));
}

/** What a calculus has that the built-in one does not, so that several modules can add to the same one. */
function additions(calculus: Calculus, original: Calculus | undefined): Extension {
  const added = <Item>(now: readonly Item[] = [], before: readonly Item[] = []): Item[] =>
    now.filter((item) => !before.includes(item));
  return {
    variants: added(calculus.variants, original?.variants),
    properties: added(calculus.properties, original?.properties),
    theorems: added(calculus.theorems, original?.theorems),
  };
}

/** `calculus` with what an earlier module added to the same built-in one, if it too only adds to that. */
function onTopOf(
  earlier: Calculus,
  calculus: Calculus,
  original: Calculus | undefined,
): Calculus | undefined {
  if (calculus === original || calculus === earlier) return earlier;
  const derivation = derivationOf(calculus);
  if (derivation !== undefined) {
    const base = onTopOf(earlier, derivation.base, original);
    return base && library.extend(base, derivation.extension);
  }
  const hasSameRules = calculus.rules === earlier.rules || calculus.rules === original?.rules;
  return hasSameRules ? library.extend(earlier, additions(calculus, original)) : undefined;
}

/** Runs users' modules. A calculus that they export takes the place of one with its name. */
export async function withModules(
  builtIn: readonly Calculus[],
  paths: readonly string[],
): Promise<Calculus[]> {
  const originals = new Map(builtIn.map((calculus) => [calculus.name.toLowerCase(), calculus]));
  const calculi = new Map(originals);
  for (const path of paths) {
    for (const calculus of await calculiIn(path)) {
      const key = calculus.name.toLowerCase();
      const earlier = calculi.get(key);
      const original = originals.get(key);
      const isFirst = earlier === undefined || earlier === original;
      calculi.set(key, isFirst ? calculus : (onTopOf(earlier, calculus, original) ?? calculus));
    }
  }
  return [...calculi.values()];
}
