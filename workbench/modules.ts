// From what users' modules export to the calculi in force, wherever the modules are run.
import { refuse } from '../core/bad-input.js';
import type { Calculus } from '../core/calculus/calculus.js';
import { derivationOf, type Extension, extend } from '../core/calculus/extend.js';
import { didYouMean } from '../core/suggest.js';
import { checkedCalculus } from './validation.js';

export type Exports = Readonly<Record<string, unknown>>;

export interface Module {
  readonly path: string;
  readonly exports: Exports;
}

/** What `serve` makes of the modules for the page: a script that exports this as its default. */
export interface ModuleBundle {
  /** Why the modules could not be translated. */
  readonly problem: string | null;
  readonly entries: readonly string[];
  readonly files: Readonly<Record<string, BundledFile>>;
}

interface BundledFile {
  /** From what the file imports to the names in `files`. */
  readonly imports: Readonly<Record<string, string>>;
  run(exports: Exports, require: (specifier: string) => unknown, module: { exports: Exports }): void;
}

function isProbe(name: string | symbol): boolean {
  return typeof name !== 'string' || ['__esModule', 'default', 'then'].includes(name);
}

/** So that a name which the library lacks is an error at once, and not an `undefined` inside some rule. */
export function strictLibrary(library: Exports, title = 'interleave'): Exports {
  return new Proxy(
    { ...library },
    {
      // jiti reads only the names that a module says it has.
      has: (exports, name) => !isProbe(name) || name in exports,
      get(exports, name) {
        if (typeof name === 'string' && !isProbe(name) && !(name in exports)) {
          throw new Error(`${title} exports no ${name}.${didYouMean(name, Object.keys(exports))}`);
        }
        return Reflect.get(exports, name);
      },
    },
  );
}

function looksLikeCalculus(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return 'name' in value && ('syntax' in value || ('rules' in value && !('summary' in value)));
}

function calculiIn({ path, exports }: Module): Calculus[] {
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
    return base && extend(base, derivation.extension);
  }
  const hasSameRules = calculus.rules === earlier.rules || calculus.rules === original?.rules;
  return hasSameRules ? extend(earlier, additions(calculus, original)) : undefined;
}

/** A calculus that a module exports takes the place of one with its name. */
export function withExported(builtIn: readonly Calculus[], modules: readonly Module[]): Calculus[] {
  const originals = new Map(builtIn.map((calculus) => [calculus.name.toLowerCase(), calculus]));
  const calculi = new Map(originals);
  for (const module of modules) {
    for (const calculus of calculiIn(module)) {
      const key = calculus.name.toLowerCase();
      const earlier = calculi.get(key);
      const original = originals.get(key);
      const isFirst = earlier === undefined || earlier === original;
      calculi.set(key, isFirst ? calculus : (onTopOf(earlier, calculus, original) ?? calculus));
    }
  }
  return [...calculi.values()];
}
