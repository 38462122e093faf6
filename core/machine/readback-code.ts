import { sourceExcerpt } from '../syntax/diagnostic.js';
import { Fn } from '../values/functions.js';
import type { Value } from '../values/value.js';
import type { CallCode, Code, LetCode, Site } from './code.js';
import { type Environment, lookUp } from './environment.js';

export type ShowValue = (value: Value) => string;

const LONGEST_FORM = 44;
const MOST_FORMS = 6;
const DEEPEST_FORM = 3;

/** The text of the first few items, and `…` for the others. */
export function firstFew<Item>(items: readonly Item[], write: (item: Item) => string): string[] {
  const texts = items.slice(0, MOST_FORMS).map(write);
  return items.length > MOST_FORMS ? [...texts, '…'] : texts;
}

/** A call, in the notation of the reader where it has one. */
export function callText(callee: string, args: readonly string[]): string {
  if (callee === 'deref' && args.length === 1) return `@${args[0]}`;
  if (callee === 'vector') return `[${args.join(' ')}]`;
  if (callee === 'hash-map') return `{${args.join(' ')}}`;
  if (callee === 'hash-set') return `#{${args.join(' ')}}`;
  return `(${[callee, ...args].join(' ')})`;
}

/** The name that the form at `site` starts with. */
export function headAt(site: Site | null): string | undefined {
  if (site === null) return undefined;
  const { source, start, end } = site.position;
  const opening = source.text.slice(start, Math.min(end, start + LONGEST_FORM));
  return /^#?\(\s*([^\s()[\]{}";,]+)/.exec(opening)?.[1];
}

/** Writes code that has yet to run: calls and functions as the user wrote them, the rest as core forms. */
export class CodeWriter {
  constructor(
    private readonly environment: Environment | null,
    private readonly show: ShowValue,
  ) {}

  write(code: Code, depth = 0): string {
    switch (code.kind) {
      case 'constant':
        return this.show(code.value);
      case 'variable': {
        const value = lookUp(this.environment, code.local);
        return value === undefined || value instanceof Fn ? code.local.variable.name : this.show(value);
      }
      case 'lambda':
        return this.written(code.procedure.site) ?? '(fn …)';
      case 'primitive':
        return this.written(code.site) ?? `(${code.primitive.name} …)`;
      case 'call':
        return this.written(code.site) ?? this.loopOrRecur(code, depth);
      case 'if':
        return depth >= DEEPEST_FORM ? '(if …)' : callText('if', this.writeAll(code.parts, depth + 1));
      case 'let':
        return depth >= DEEPEST_FORM ? '(let …)' : this.sequence(code, 0, undefined, depth + 1);
    }
  }

  writeAll(codes: readonly Code[], depth = 0): string[] {
    return firstFew(codes, (code) => this.write(code, depth));
  }

  /** What is left of a `let` from `index` on. `hole` stands in for the part at `index`. */
  sequence(code: LetCode, index: number, hole: string | undefined, depth = 0): string {
    const end = Math.min(code.parts.length, index + MOST_FORMS);
    let forms = end < code.parts.length ? ['…'] : [];
    for (let at = end - 1; at >= index; at--) {
      const part = at === index && hole !== undefined ? hole : this.write(code.parts[at] as Code, depth);
      const variable = code.locals[at]?.variable;
      if (variable === undefined) forms = [part, ...forms];
      else if (variable.origin === 'def') forms = [definition(variable.name, part), ...forms];
      else forms = [binding(variable.name, part, forms)];
    }
    return forms.length === 1 ? forms.join('') : callText('do', forms);
  }

  private written(site: Site | null): string | undefined {
    return site === null ? undefined : sourceExcerpt(site.position, LONGEST_FORM);
  }

  private loopOrRecur({ parts }: CallCode, depth: number): string {
    const [callee, ...args] = parts;
    if (callee?.kind === 'lambda') return this.write(callee);
    return depth >= DEEPEST_FORM ? '(recur …)' : callText('recur', this.writeAll(args, depth + 1));
  }
}

function definition(name: string, value: string): string {
  return value.startsWith('(defn ') ? value : `(def ${name} ${value})`;
}

function binding(name: string, value: string, body: readonly string[]): string {
  const opening = '(let [';
  const [only = ''] = body;
  if (body.length === 1 && only.startsWith(opening)) {
    return `${opening}${name} ${value} ${only.slice(opening.length)}`;
  }
  return `${opening}${name} ${value}] ${body.join(' ')})`;
}
