import { certain } from '../errors.js';
import type { Operation, Primitive } from '../values/functions.js';
import { Keyword } from '../values/keyword.js';
import type { Position } from './source.js';

export type Literal = null | boolean | number | string | Keyword;

export interface SymbolForm {
  readonly kind: 'symbol';
  readonly name: string;
  readonly position: Position;
}

/** Anything in brackets. A `map` holds its keys and values in turn; `short-fn` is `#(…)`. */
export interface Bracketed {
  readonly kind: 'list' | 'vector' | 'map' | 'set' | 'short-fn';
  readonly items: readonly Form[];
  readonly position: Position;
  /** On a list that a special form built: the name that the user wrote, for messages. */
  readonly writtenAs?: string;
}

/** A piece of program text, or what a special form made of one. */
export type Form =
  | SymbolForm
  | Bracketed
  | ({ readonly position: Position } & (
      | { readonly kind: 'literal'; readonly value: Literal }
      /** `@target` and `'target` */
      | { readonly kind: 'deref' | 'quote'; readonly target: Form }
      /** Clojure that the language leaves out. It is refused unless it stands in a comment. */
      | { readonly kind: 'unsupported'; readonly message: string }
      /** This kind and those below have no text: only a special form's toolbox builds them. */
      | { readonly kind: 'embedded'; readonly value: Operation | Primitive }
      /** A name of the library, whatever the program has bound to it. */
      | { readonly kind: 'library'; readonly name: string }
      /** `body`, which no `recur` may leave. `owner` names the special form that forbids it. */
      | { readonly kind: 'barrier'; readonly owner: string; readonly body: Form }
    ));

/** Whether `form` is the keyword `:name`. */
export function isKeyword(form: Form | undefined, name: string): boolean {
  return form?.kind === 'literal' && form.value instanceof Keyword && form.value.name === name;
}

export function isSymbol(form: Form | undefined, name: string): boolean {
  return form?.kind === 'symbol' && form.name === name;
}

/** What follows `head` in `(head …)`, or `null` for any other form. */
export function partsAfter(head: string, form: Form): readonly Form[] | null {
  return form.kind === 'list' && isSymbol(form.items[0], head) ? form.items.slice(1) : null;
}

/** Ignoring `:pre` and `:post` would drop checks that the author counts on. */
export function conditionsRefusal(form: Form | undefined): string | null {
  const keys = form?.kind === 'map' ? pairsOf(form.items).map(([key]) => key) : [];
  const hasConditions = keys.some((key) => isKeyword(key, 'pre') || isKeyword(key, 'post'));
  return hasConditions ? ':pre and :post conditions are not supported. Use assert.' : null;
}

export const brackets: Readonly<Record<Bracketed['kind'], readonly [string, string]>> = {
  list: ['(', ')'],
  vector: ['[', ']'],
  map: ['{', '}'],
  set: ['#{', '}'],
  'short-fn': ['#(', ')'],
};

/** Items two by two. One that is left over is dropped. */
export function pairsOf<T>(items: readonly T[]): (readonly [T, T])[] {
  return Array.from({ length: Math.floor(items.length / 2) }, (_, index) => [
    certain(items[2 * index]),
    certain(items[2 * index + 1]),
  ]);
}
