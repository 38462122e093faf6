import { Fn } from '../../values/functions.js';
import type { Expression } from '../expression.js';
import { type Form, pairsOf } from '../form.js';
import type { Piece, Toolbox } from '../language.js';
import { refuse } from '../refusal.js';
import type { Position } from '../source.js';
import type { Builder } from './builder.js';
import type { Expander } from './expander.js';

/** The `loop` or function that a `recur` would restart. */
export interface RecurTarget {
  readonly kind: 'loop' | 'function';
  readonly count: number;
  isUsed: boolean;
}

/** What a `recur` in some place would reach: `null` unless the place is a tail position. */
export type Tail = RecurTarget | { readonly kind: 'barrier'; readonly owner: string } | null;

/** One occurrence of a form of the language. */
export interface Use {
  /** What the user wrote, for messages. */
  readonly name: string;
  readonly args: readonly Form[];
  readonly position: Position;
  readonly tail: Tail;
  readonly build: Builder;
}

export type Rule = (use: Use, expander: Expander) => Expression;

/** Refuses a form with the wrong parts. `shape` shows the right ones. */
export function malformed({ name, position }: Use, shape: string, culprit?: Form): never {
  refuse(`Malformed ${name}: write (${name} ${shape}).`, culprit?.position ?? position);
}

export function bindingPairs(
  { name, position }: Pick<Use, 'name' | 'position'>,
  bindings: Form | undefined,
): (readonly [Form, Form])[] {
  if (bindings?.kind !== 'vector') {
    refuse(`${name} needs a vector of bindings first, such as [x a y b].`, bindings?.position ?? position);
  }
  if (bindings.items.length % 2 === 1) {
    refuse(
      `The bindings of ${name} come in pairs, and this one has no partner.`,
      bindings.items.at(-1)?.position,
    );
  }
  return pairsOf(bindings.items);
}

/** The only pair of a vector of bindings. */
export function singleBinding(use: Use): readonly [Form, Form] {
  const [pair, extra] = bindingPairs(use, use.args[0]);
  if (pair === undefined || extra !== undefined) {
    refuse(`${use.name} takes exactly one binding.`, (extra?.[0] ?? use.args[0])?.position);
  }
  return pair;
}

// A fresh name is a hint, a space and a number. No name that is read from text has a space.
let freshNameCount = 0;

/** `null` for a name that was not generated. */
export function hintOfFreshName(name: string): string | null {
  const space = name.lastIndexOf(' ');
  return space < 0 ? null : name.slice(0, space);
}

/** The toolbox for the special form `name` at `position`. */
export function toolboxFor(name: string, position: Position): Toolbox {
  const asForm = (piece: Piece): Form =>
    piece instanceof Fn ? { kind: 'embedded', value: piece, position } : piece;
  const symbol = (text: string): Form => ({ kind: 'symbol', name: text, position });
  const vector = (items: readonly Piece[]): Form => ({ kind: 'vector', items: items.map(asForm), position });
  const list = (items: readonly Piece[]): Form => ({
    kind: 'list',
    items: items.map(asForm),
    position,
    writtenAs: name,
  });
  const sequence = (body: readonly Form[]): Form => list([symbol('do'), ...body]);
  const fn = (parameters: Form, body: readonly Form[]): Form => {
    if (parameters.kind !== 'vector')
      refuse(`${name} needs a vector of parameters here.`, parameters.position);
    return list([symbol('fn'), parameters, { kind: 'barrier', owner: name, body: sequence(body), position }]);
  };
  return {
    name,
    call: (callee, ...args) => list([callee, ...args]),
    form: (head, ...args) => list([symbol(head), ...args]),
    list,
    vector,
    literal: (value) => ({ kind: 'literal', value, position }),
    library: (libraryName) => ({ kind: 'library', name: libraryName, position }),
    fresh: (hint) => symbol(`${hint} ${++freshNameCount}`),
    symbol,
    sequence,
    fn,
    thunk: (body) => fn(vector([]), body),
    bindingPairs: (bindings) => bindingPairs({ name, position }, bindings),
    fail: (message, form) => refuse(message, form?.position ?? position),
  };
}
