import { type Form, isKeyword, pairsOf, partsAfter } from '../form.js';
import { excerpt, type Remarks } from '../refusal.js';
import type { Position } from '../source.js';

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
