import type { Either } from 'fp-ts/lib/Either.js';
import { certain, type InputError } from '../errors.js';
import { type Bracketed, brackets, conditionsRefusal, type Form } from './form.js';
import { readString, readUnsupported, readWord } from './read-word.js';
import { catchRefusal, refuse } from './refusal.js';
import { Scanner, type Token } from './scanner.js';
import { maximumNesting, maximumSourceSize, type Position, type Source, tooLargeMessage } from './source.js';

export interface Reading {
  /** From the `#lang` line. The name is in lower case, and the position is the name's. */
  readonly lang: { readonly name: string; readonly position: Position } | null;
  readonly forms: readonly Form[];
}

/** An opening bracket that waits for its partner, or a prefix that waits for its form. */
interface Unfinished {
  readonly token: Token;
  readonly items: Form[];
}

const bracketKinds = new Map(
  Object.entries(brackets).map(([kind, [opening]]) => [opening, kind as Bracketed['kind']]),
);

function refuseUnfinished({ text, kind, position }: Token, closing: Token | null): never {
  if (kind === 'prefix') refuse(`${text} needs a form after it.`, position);
  if (closing === null) refuse(`This ${text} is never closed.`, position);
  const { line, column } = closing.position;
  refuse(
    `This ${text} is never closed: the ${closing.text} at line ${line}, column ${column} does not match it.`,
    position,
  );
}

/** What a prefix makes of `form`. Metadata has no meaning in a model, so it is dropped. */
function prefixed({ token, items: [metadata] }: Unfinished, form: Form): Form {
  const position = { ...token.position, end: form.position.end };
  if (token.text === '@') return { kind: 'deref', target: form, position };
  if (token.text === "'") return { kind: 'quote', target: form, position };
  const message = conditionsRefusal(metadata);
  if (message !== null) refuse(message, position);
  return readUnsupported(token.text, position) ?? form;
}

class Reader {
  private readonly scanner: Scanner;
  private readonly unfinished: Unfinished[] = [];
  private readonly forms: Form[] = [];
  private lang: Reading['lang'] = null;

  constructor(source: Source) {
    this.scanner = new Scanner(source);
  }

  read(): Reading {
    for (let token = this.scanner.next(); token !== null; token = this.scanner.next()) this.take(token);
    const innermost = this.unfinished.at(-1);
    if (innermost !== undefined) refuseUnfinished(innermost.token, null);
    return { lang: this.lang, forms: this.forms };
  }

  private take(token: Token): void {
    switch (token.kind) {
      case 'open':
      case 'prefix':
        this.open(token);
        break;
      case 'close':
        this.close(token);
        break;
      case 'string':
        this.add({ kind: 'literal', value: readString(token), position: token.position });
        break;
      case 'word':
        if (token.text.toLowerCase() === '#lang') this.readLang(token.position);
        else this.add(readWord(token));
        break;
      case 'comment':
        break;
    }
  }

  private readLang(position: Position): void {
    if (this.lang !== null) refuse('A program has only one #lang line.', position);
    if (this.forms.length > 0 || this.unfinished.length > 0) {
      refuse('#lang must come before the first form.', position);
    }
    const token = this.scanner.next();
    const name = token?.kind === 'word' && token.position.line === position.line ? readWord(token) : null;
    if (name?.kind !== 'symbol') refuse('#lang needs the name of a calculus, as in #lang chocola.', position);
    this.lang = { name: name.name.toLowerCase(), position: name.position };
  }

  private open(token: Token): void {
    if (this.unfinished.length >= maximumNesting) {
      refuse(`Forms are nested more than ${maximumNesting} deep here, which is the limit.`, token.position);
    }
    if (token.text === '#(' && this.unfinished.some((outer) => outer.token.text === '#(')) {
      refuse('One #(…) cannot stand inside another. Write (fn [x] …) for one of them.', token.position);
    }
    this.unfinished.push({ token, items: [] });
  }

  private close(closing: Token): void {
    const innermost = this.unfinished.pop();
    if (innermost === undefined) refuse(`This ${closing.text} closes nothing.`, closing.position);
    const { token, items } = innermost;
    const kind = bracketKinds.get(token.text);
    if (kind === undefined || brackets[kind][1] !== closing.text) refuseUnfinished(token, closing);
    if (kind === 'map' && items.length % 2 === 1) {
      refuse('A map needs a value for each key, and this last one has none.', certain(items.at(-1)).position);
    }
    this.add({ kind, items, position: { ...token.position, end: closing.position.end } });
  }

  private add(finished: Form): void {
    let form = finished;
    while (this.unfinished.at(-1)?.token.kind === 'prefix') {
      const prefix = certain(this.unfinished.at(-1));
      const awaitsMetadata = prefix.token.text.endsWith('^') && prefix.items.length === 0;
      if (awaitsMetadata) break;
      this.unfinished.pop();
      if (prefix.token.text === '#_') return;
      form = prefixed(prefix, form);
    }
    (this.unfinished.at(-1)?.items ?? this.forms).push(form);
  }
}

export function readSource(source: Source): Either<InputError, Reading> {
  return catchRefusal(() => {
    if (source.text.length > maximumSourceSize) refuse(tooLargeMessage(source.name));
    return new Reader(source).read();
  });
}
