import { Keyword } from '../../values/keyword.js';
import type { Binding, Expression, Variable } from '../expression.js';
import { type Bracketed, type Form, isKeyword, isSymbol, pairsOf, type SymbolForm } from '../form.js';
import { refuse } from '../refusal.js';
import { elements, namedArguments, part, partsFrom } from '../syntax-primitives.js';
import { Builder, generated, valueBinding } from './builder.js';
import type { Expander } from './expander.js';

/** The patterns before `&`, and the one after it. */
export function splitAtRest(items: readonly Form[]): { leading: readonly Form[]; rest: Form | null } {
  const index = items.findIndex((item) => isSymbol(item, '&'));
  if (index < 0) return { leading: items, rest: null };
  const [ampersand, rest, extra] = items.slice(index);
  if (rest === undefined || extra !== undefined) {
    refuse('Exactly one name or pattern must follow &.', (extra ?? ampersand)?.position);
  }
  return { leading: items.slice(0, index), rest };
}

/** Binds `target` to what the map has for `key`, or else to `fallback`. */
interface Lookup {
  readonly target: Form;
  readonly key: Form;
  readonly fallback?: Form | undefined;
}

/** One name of `:keys […]` or `:strs […]`. As in Clojure, `a/b` binds `b` to the value for `:a/b`. */
function namedLookup(item: Form, keyOf: (name: string) => Keyword | string): Lookup {
  const { position } = item;
  const keywordName = item.kind === 'literal' && item.value instanceof Keyword ? item.value.name : undefined;
  const name = item.kind === 'symbol' ? item.name : keywordName;
  if (name === undefined) refuse('Only names can stand in :keys and :strs.', position);
  return {
    target: { kind: 'symbol', name: name.replace(/^[^/]+\/(?=.)/, ''), position },
    key: { kind: 'literal', value: keyOf(name), position },
  };
}

function lookupsOf(left: Form, right: Form): Lookup[] {
  if (left.kind !== 'literal') return [{ target: left, key: right }];
  const isKeys = isKeyword(left, 'keys');
  if (!isKeys && !isKeyword(left, 'strs')) {
    refuse('A map pattern takes :keys, :strs, :or, :as, and pairs such as {name :key}.', left.position);
  }
  if (right.kind !== 'vector')
    refuse('A vector of names must stand here, as in {:keys [a b]}.', right.position);
  return right.items.map((item) => namedLookup(item, isKeys ? Keyword.of : String));
}

function readFallbacks(defaults: Form): Map<string, Form> {
  const advice = ':or needs a map from names to their defaults, as in {:keys [a] :or {a 1}}.';
  if (defaults.kind !== 'map') refuse(advice, defaults.position);
  return new Map(
    pairsOf(defaults.items).map(([name, fallback]) => [
      name.kind === 'symbol' ? name.name : refuse(advice, name.position),
      fallback,
    ]),
  );
}

function readMapPattern({ items }: Bracketed): { alias: SymbolForm | null; lookups: Lookup[] } {
  let alias: SymbolForm | null = null;
  let fallbacks = new Map<string, Form>();
  const groups: Lookup[][] = [];
  for (const [left, right] of pairsOf(items)) {
    if (isKeyword(left, 'as')) {
      alias = right.kind === 'symbol' ? right : refuse('A name must follow :as.', right.position);
    } else if (isKeyword(left, 'or')) {
      fallbacks = readFallbacks(right);
    } else {
      groups.push(lookupsOf(left, right));
    }
  }
  const lookups = groups.flat().map(({ target, key }) => {
    return { target, key, fallback: target.kind === 'symbol' ? fallbacks.get(target.name) : undefined };
  });
  return { alias, lookups };
}

function bindVector(
  { items, position }: Bracketed,
  whole: Variable,
  bindings: Binding[],
  expander: Expander,
): void {
  const build = new Builder(position);
  const alias = isKeyword(items.at(-2), 'as') ? items.at(-1) : undefined;
  const { leading, rest } = splitAtRest(alias === undefined ? items : items.slice(0, -2));
  let vector = whole;
  if (rest !== null) {
    // As in Clojure, a pattern with & also takes a map or a set apart.
    const asVector = build.primitive(elements, [build.variable(whole), build.constant('a vector pattern')]);
    vector = build.hold(asVector, 'elements', bindings);
  }
  const argsAt = (index: number): Expression[] => [build.variable(vector), build.constant(index)];
  for (const [index, item] of leading.entries()) {
    bindPattern(item, build.primitive(part, argsAt(index)), bindings, expander);
  }
  if (rest !== null) bindRest(rest, build.primitive(partsFrom, argsAt(leading.length)), bindings, expander);
  if (alias !== undefined) bindPattern(alias, build.variable(whole), bindings, expander);
}

function bindMap(pattern: Bracketed, whole: Variable, bindings: Binding[], expander: Expander): void {
  const build = new Builder(pattern.position);
  const { alias, lookups } = readMapPattern(pattern);
  if (alias !== null) bindPattern(alias, build.variable(whole), bindings, expander);
  for (const { target, key, fallback } of lookups) {
    const keyAndFallback = expander.expandEach(fallback === undefined ? [key] : [key, fallback]);
    bindPattern(
      target,
      build.primitive('get', [build.variable(whole), ...keyAndFallback]),
      bindings,
      expander,
    );
  }
}

/** Brings the names of `pattern` into scope, and adds to `bindings` what takes `value` apart for them. */
export function bindPattern(pattern: Form, value: Expression, bindings: Binding[], expander: Expander): void {
  if (pattern.kind === 'symbol') {
    bindings.push(valueBinding(expander.declare(pattern), value));
    return;
  }
  if (pattern.kind !== 'vector' && pattern.kind !== 'map') {
    refuse('Only a name, a vector pattern or a map pattern can be bound.', pattern.position);
  }
  const whole = new Builder(pattern.position).hold(value, 'whole', bindings);
  expander.descend(pattern.position);
  if (pattern.kind === 'vector') bindVector(pattern, whole, bindings, expander);
  else bindMap(pattern, whole, bindings, expander);
  expander.ascend();
}

/** After `&`, a map pattern reads the remaining values as keys and values in turn. */
function bindRest(pattern: Form, remaining: Expression, bindings: Binding[], expander: Expander): void {
  const build = new Builder(pattern.position);
  const value = pattern.kind === 'map' ? build.primitive(namedArguments, [remaining]) : remaining;
  bindPattern(pattern, value, bindings, expander);
}

/** The variable that receives a parameter of a function or loop. `bindings` then take it apart. */
export function bindParameter(
  pattern: Form,
  place: 'leading' | 'rest',
  bindings: Binding[],
  expander: Expander,
): Variable {
  if (pattern.kind === 'symbol') return expander.declare(pattern);
  const whole = generated('whole');
  const bind = place === 'rest' ? bindRest : bindPattern;
  bind(pattern, new Builder(pattern.position).variable(whole), bindings, expander);
  return whole;
}
