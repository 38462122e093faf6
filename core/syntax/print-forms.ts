import { printValue } from '../values/print.js';
import { escapeUnprintable } from './diagnostic.js';
import { type Bracketed, brackets, type Form, pairsOf } from './form.js';
import type { Syntax } from './language.js';

/** How a form with a body is laid out when it does not fit on one line. */
interface ListStyle {
  /** How many arguments stay on the line of the form's name. */
  readonly headerCount: number;
  /** The header is a vector of names and values in turn. */
  readonly hasBindings?: boolean;
  /** The body is tests and results in turn. */
  readonly hasClauses?: boolean;
}

const stylesByNames: readonly (readonly [string, ListStyle])[] = [
  ['do', { headerCount: 0 }],
  ['def if if-not when when-not while letfn', { headerCount: 1 }],
  ['let loop if-let when-let for doseq dotimes', { headerCount: 1, hasBindings: true }],
  ['cond', { headerCount: 0, hasClauses: true }],
  ['case match', { headerCount: 1, hasClauses: true }],
];

const styles = new Map(
  stylesByNames.flatMap(([names, style]) => names.split(' ').map((name) => [name, style] as const)),
);

function functionStyle([first, second]: readonly Form[]): ListStyle {
  const nameCount = first?.kind === 'symbol' ? 1 : 0;
  const parameters = nameCount === 1 ? second : first;
  return { headerCount: nameCount + (parameters?.kind === 'vector' ? 1 : 0) };
}

/** A calculus does not say how its forms look, so this goes by the first argument. */
function specialStyle([first]: readonly Form[]): ListStyle {
  if (first?.kind !== 'vector') return { headerCount: first?.kind === 'symbol' ? 1 : 0 };
  const hasValues = first.items.some((item) => item.kind !== 'symbol');
  return { headerCount: 1, hasBindings: hasValues && first.items.length % 2 === 0 };
}

/** `null` for a list that is laid out as a call. */
function listStyle(head: Form, args: readonly Form[], specialForms: Syntax['forms']): ListStyle | null {
  if (head.kind !== 'symbol') return null;
  if (head.name === 'fn' || head.name === 'defn') return functionStyle(args);
  return styles.get(head.name) ?? (Object.hasOwn(specialForms, head.name) ? specialStyle(args) : null);
}

const lineWidth = 90;
/** Right of this column, arguments go under the function's name in place of beside it. */
const lastAlignedColumn = 40;

/** A form on one line, as text that reads back as the same form. */
export function printForm(form: Form): string {
  switch (form.kind) {
    case 'literal':
      return escapeUnprintable(printValue(form.value));
    case 'symbol':
    case 'library':
      // A generated name has a space in it.
      return form.name.replaceAll(' ', '__');
    case 'embedded':
      return form.value.name;
    case 'deref':
      return `@${printForm(form.target)}`;
    case 'quote':
      return `'${printForm(form.target)}`;
    case 'unsupported':
      return form.position.source.text.slice(form.position.start, form.position.end);
    case 'barrier':
      return printForm(form.body);
    default: {
      const [opening, closing] = brackets[form.kind];
      const items = form.items.map(printForm);
      const entries = form.kind === 'map' ? pairsOf(items).map((pair) => pair.join(' ')) : null;
      return opening + (entries?.join(', ') ?? items.join(' ')) + closing;
    }
  }
}

/** Where a form starts, counted from 0, and how many closing brackets follow it on its last line. */
interface Place {
  readonly column: number;
  readonly closers: number;
}

function fits(text: string, { column, closers }: Place): boolean {
  return column + text.length + closers <= lineWidth;
}

function newLine(column: number): string {
  return `\n${' '.repeat(column)}`;
}

function columnAfter(text: string, start: number): number {
  const lineStart = text.lastIndexOf('\n') + 1;
  return lineStart === 0 ? start + text.length : text.length - lineStart;
}

/** One below the other. */
function stack<T>(items: readonly T[], place: Place, print: (item: T, place: Place) => string): string {
  const placeOf = (index: number): Place => (index === items.length - 1 ? place : { ...place, closers: 0 });
  return items.map((item, index) => print(item, placeOf(index))).join(newLine(place.column));
}

class Layout {
  constructor(private readonly specialForms: Syntax['forms']) {}

  form(form: Form, place: Place): string {
    const flat = printForm(form);
    if (fits(flat, place)) return flat;
    if (form.kind === 'barrier') return this.form(form.body, place);
    if (form.kind === 'deref') return `@${this.form(form.target, { ...place, column: place.column + 1 })}`;
    if (!('items' in form)) return flat;
    return this.inBrackets(form, place, (inside) => {
      if (form.kind === 'map') return this.pairs(form.items, inside);
      const isCall = form.kind === 'list' || form.kind === 'short-fn';
      return isCall ? this.list(form.items, inside) : this.elements(form.items, inside);
    });
  }

  private inBrackets({ kind }: Bracketed, place: Place, contents: (inside: Place) => string): string {
    const [opening, closing] = brackets[kind];
    return (
      opening + contents({ column: place.column + opening.length, closers: place.closers + 1 }) + closing
    );
  }

  private stacked(forms: readonly Form[], place: Place): string {
    return stack(forms, place, (form, at) => this.form(form, at));
  }

  /** Names and literals fill their lines; anything larger gets a line of its own. */
  private elements(forms: readonly Form[], place: Place): string {
    if (forms.some((form) => 'items' in form)) return this.stacked(forms, place);
    const lines: string[] = [];
    for (const word of forms.map(printForm)) {
      const longer = `${lines.at(-1)} ${word}`;
      if (lines.length > 0 && fits(longer, place)) lines[lines.length - 1] = longer;
      else lines.push(word);
    }
    return lines.join(newLine(place.column));
  }

  /** Two forms a line. One that is left over, such as the default of a `case`, stands alone. */
  private pairs(forms: readonly Form[], place: Place): string {
    const rows: (readonly [Form, Form?])[] = pairsOf(forms);
    const last = forms.at(-1);
    if (last !== undefined && forms.length % 2 === 1) rows.push([last]);
    return stack(rows, place, ([left, right], at) => {
      if (right === undefined) return this.form(left, at);
      const start = `${this.form(left, { ...at, closers: 0 })} `;
      const beside = { ...at, column: columnAfter(start, at.column) };
      if (beside.column <= lastAlignedColumn || fits(printForm(right), beside)) {
        return start + this.form(right, beside);
      }
      return start.trimEnd() + newLine(at.column) + this.form(right, at);
    });
  }

  private list(items: readonly Form[], place: Place): string {
    const [head, ...args] = items;
    if (head === undefined || args.length === 0 || 'items' in head) return this.stacked(items, place);
    const name = printForm(head);
    const style = listStyle(head, args, this.specialForms);
    if (style !== null) return this.block(name, args, style, place);
    const beside = { ...place, column: place.column + name.length + 1 };
    if (beside.column > lastAlignedColumn) return name + newLine(place.column) + this.elements(args, place);
    return `${name} ${this.elements(args, beside)}`;
  }

  /** A form with a body, which is indented by two columns. */
  private block(name: string, args: readonly Form[], style: ListStyle, place: Place): string {
    const body = args.slice(style.headerCount);
    let text = name;
    for (const form of args.slice(0, style.headerCount)) {
      const at = {
        column: columnAfter(text, place.column) + 1,
        closers: body.length > 0 ? 0 : place.closers,
      };
      text += ` ${style.hasBindings ? this.bindings(form, at) : this.form(form, at)}`;
    }
    if (body.length === 0) return text;
    const below = { ...place, column: place.column + 1 };
    return (
      text + newLine(below.column) + (style.hasClauses ? this.pairs(body, below) : this.stacked(body, below))
    );
  }

  private bindings(form: Form, place: Place): string {
    if (form.kind !== 'vector' || fits(printForm(form), place)) return this.form(form, place);
    return this.inBrackets(form, place, (inside) => this.pairs(form.items, inside));
  }
}

/**
 * A program's forms in the usual layout of Clojure, with a line end after each.
 * Given a calculus's `syntax`, its special forms are indented like `do` and `let`, not like calls.
 */
export function prettyForms(forms: readonly Form[], syntax?: Syntax): string {
  const layout = new Layout(syntax?.forms ?? {});
  return forms.map((form) => `${layout.form(form, { column: 0, closers: 0 })}\n`).join('');
}
