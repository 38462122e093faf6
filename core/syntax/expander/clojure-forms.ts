// Forms of Clojure whose names are not reserved: a definition by the program or its calculus wins.
import { list } from '../../library/primitives.js';
import { type Bracketed, type Form, isKeyword, pairsOf, partsAfter } from '../form.js';
import { excerpt, type Remarks, refuse } from '../refusal.js';
import type { Position } from '../source.js';
import { malformed, type Rule, type Use } from './rule.js';
import { definedName } from './top-level.js';

type Members = readonly string[] | 'all';

/** The namespaces that the library covers, in part. Their names need no `require` here. */
const covered: Readonly<Record<string, Members>> = {
  'clojure.core': 'all',
  'clojure.core.match': [],
  'clojure.math': ['floor', 'pow', 'sqrt'],
  'clojure.set': ['difference', 'intersection', 'subset?', 'union'],
};

const insteadOf = new Map([
  ['clojure.string', 'Strings are built with str.'],
  ['clojure.pprint', 'Use println.'],
  ['clojure.test', 'Use assert, or ;;> lines with interleave test.'],
  ['clojure.core.async', "Use the calculus's operations, which interleave rules lists."],
]);

function unquoted(form: Form): Form {
  return form.kind === 'quote' ? form.target : (partsAfter('quote', form)?.[0] ?? form);
}

/** Reads `ns` and `require`, and then knows what a name such as `set/union` stands for. */
export class Namespaces {
  /** By the name of a namespace, or an alias. */
  private readonly members = new Map(Object.entries(covered));

  constructor(
    languageName: string | undefined,
    private readonly refusals: Remarks,
  ) {
    if (languageName !== undefined) this.members.set(`${languageName}.core`, 'all');
  }

  /** The library's name for a qualified one. Any other name stays as it is. */
  resolve(name: string): string {
    const slash = name.indexOf('/');
    const members = slash > 0 ? this.members.get(name.slice(0, slash)) : undefined;
    const member = name.slice(slash + 1);
    const isMember = members === 'all' ? !member.startsWith('%') : members?.includes(member);
    return isMember ? member : name;
  }

  /** `(ns name doc? metadata? clause …)` */
  declare([name, ...parts]: readonly Form[], position: Position): void {
    if (name?.kind !== 'symbol') this.refuse('Malformed ns: write (ns name (:require …)).', position);
    for (const part of parts) {
      if (part.kind === 'map' || (part.kind === 'literal' && typeof part.value === 'string')) continue;
      const [head, ...args] = 'items' in part ? part.items : [];
      if (isKeyword(head, 'require') || isKeyword(head, 'use')) {
        this.require(args);
      } else if (isKeyword(head, 'import')) {
        this.refuse(':import is interop, which is not supported. Leave it out.', part.position);
      } else if (!isKeyword(head, 'gen-class') && !isKeyword(head, 'refer-clojure')) {
        this.refuse(
          'A clause of ns is (:require …), (:use …), (:refer-clojure …) or (:gen-class).',
          part.position,
        );
      }
    }
  }

  /** Each spec is `name` or `[name :as alias :refer […]]`, quoted or not, or a flag such as `:reload`. */
  require(specs: readonly Form[]): void {
    for (const spec of specs.map(unquoted)) {
      if (spec.kind === 'literal' && typeof spec.value === 'object') continue;
      const [name, ...options] = 'items' in spec ? spec.items : [spec];
      if (name?.kind === 'symbol') this.requireOne(name.name, options, name.position);
      else this.refuse("Malformed require: write (require '[clojure.set :as set]).", spec.position);
    }
  }

  private requireOne(name: string, options: readonly Form[], position: Position): void {
    const members = this.members.get(name);
    if (members === undefined) {
      const instead = insteadOf.get(name) ?? 'A program is one file, so define here what you need of it.';
      this.refuse(`There is no namespace ${excerpt(name)} in this language. ${instead}`, position);
      return;
    }
    for (const [option, value] of pairsOf(options)) {
      if (isKeyword(option, 'as') && value.kind === 'symbol') this.members.set(value.name, members);
      if (isKeyword(option, 'rename')) this.refuse(':rename is not supported. Use def.', option.position);
    }
  }

  private refuse(message: string, position: Position): void {
    this.refusals.add({ message, position });
  }
}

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

const topLevelNames = ['ns', 'require', 'use', 'declare', 'defn-', 'defonce', 'defproperty'];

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
