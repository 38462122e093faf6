// Forms of Clojure whose names are not reserved: a definition by the program or its calculus wins.
import { list } from '../../library/clojure.js';
import { type Bracketed, type Form, partsAfter } from '../form.js';
import { excerpt, refuse } from '../refusal.js';
import { definedName } from './definitions.js';
import type { Namespaces } from './namespaces.js';
import { malformed, type Rule, type Use } from './rule.js';

/** A form whose value is the data that `'form` stands for. */
export function quotedData(form: Form): Form {
  const { position } = form;
  if (form.kind === 'literal' || form.kind === 'unsupported') return form;
  if (form.kind === 'symbol') {
    const name = excerpt(form.name);
    const advice = `Write the keyword :${name}, or leave out the quote and use [ ] to get the value of ${name}.`;
    return {
      kind: 'unsupported',
      message: `A quoted name is a symbol, and there are none. ${advice}`,
      position,
    };
  }
  if (!('items' in form) || form.kind === 'short-fn') {
    return { kind: 'unsupported', message: 'Only data can be quoted. Leave out a quote.', position };
  }
  const items = form.items.map(quotedData);
  if (form.kind !== 'list') return { ...form, items };
  return { ...form, items: [{ kind: 'embedded', value: list, position }, ...items] };
}

const expandQuote: Rule = (use, expander) => {
  const [quoted, extra] = use.args;
  if (quoted === undefined || extra !== undefined) malformed(use, 'data', extra);
  return expander.expand(quotedData(quoted));
};

function refuseNested({ name, position }: Use): never {
  refuse(`${name} stands at the top level only.`, position);
}

const topLevelNames = ['ns', 'require', 'use', 'declare', 'defn-', 'defonce'];

export const yieldingRules: ReadonlyMap<string, Rule> = new Map<string, Rule>([
  ['comment', ({ build }) => build.constant(null)],
  ['quote', expandQuote],
  ...topLevelNames.map((name) => [name, refuseNested] as const),
]);

function withHead(name: string, form: Bracketed): Form {
  return { ...form, items: form.items.with(0, { kind: 'symbol', name, position: form.position }) };
}

/** What a top-level form comes to: `null` for nothing. `defined` has the names that stand above it. */
function plainForm(form: Bracketed, head: string, defined: Set<string>, namespaces: Namespaces): Form | null {
  const args = partsAfter(head, form) ?? [];
  switch (head) {
    case 'defn-':
      return withHead('defn', form);
    case 'defonce':
      return args[0]?.kind === 'symbol' && defined.has(args[0].name) ? null : withHead('def', form);
    case 'ns':
      namespaces.declare(args, form.position);
      return null;
    case 'require':
    case 'use':
      namespaces.require(args);
      return null;
    case 'comment':
    case 'declare':
      return null;
    default:
      return form;
  }
}

/** The program in terms of `def` and `defn`. What is dropped does not part two `defn`s. */
export function plainTopLevel(
  forms: readonly Form[],
  isInLibrary: (name: string) => boolean,
  namespaces: Namespaces,
): Form[] {
  const defined = new Set<string>();
  const result: Form[] = [];
  for (const form of forms) {
    const head = form.kind === 'list' ? form.items[0] : undefined;
    const isFree = head?.kind === 'symbol' && !defined.has(head.name) && !isInLibrary(head.name);
    const plain = isFree && form.kind === 'list' ? plainForm(form, head.name, defined, namespaces) : form;
    if (plain === null) {
      if (form === forms.at(-1)) result.push({ kind: 'literal', value: null, position: form.position });
      continue;
    }
    result.push(plain);
    const name = definedName('def', plain) ?? definedName('defn', plain);
    if (name !== null) defined.add(name);
  }
  return result;
}
