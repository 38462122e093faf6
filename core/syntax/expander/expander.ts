import { certain } from '../../errors.js';
import { Vector } from '../../values/vector.js';
import type { Expression, Variable } from '../expression.js';
import { type Bracketed, type Form, isSymbol, type SymbolForm } from '../form.js';
import type { SpecialForm, Syntax } from '../language.js';
import { excerpt, type Remarks, refuse, rewriting } from '../refusal.js';
import { maximumDepth, type Position, tooDeepMessage } from '../source.js';
import { Builder, expandCollection, valueBinding } from './builder.js';
import { quotedData, yieldingRules } from './clojure-forms.js';
import { shortFnAsFn } from './function-forms.js';
import { hintOfFreshName, type Tail, toolboxFor } from './rule.js';
import { rules } from './rules.js';
import { isOutsideName } from './unbound.js';

/** The names in force where the expander stands. It is changed in place, so any length of `let` is cheap. */
class Scope {
  private readonly variables = new Map<string, Variable>();
  private readonly changes: { readonly name: string; readonly shadowed: Variable | undefined }[] = [];
  private readonly uses: Variable[] = [];

  bind(name: string, variable: Variable): void {
    this.changes.push({ name, shadowed: this.variables.get(name) });
    this.variables.set(name, variable);
  }

  use(name: string): Variable | undefined {
    const variable = this.variables.get(name);
    if (variable !== undefined) this.uses.push(variable);
    return variable;
  }

  has(name: string): boolean {
    return this.variables.has(name);
  }

  names(): string[] {
    return [...this.variables.keys()];
  }

  /** Marks the present point, for `leave`. */
  enter(): number {
    return this.changes.length;
  }

  /** Undoes what was bound since `enter` gave `mark`. */
  leave(mark: number): void {
    while (this.changes.length > mark) {
      const { name, shadowed } = certain(this.changes.pop());
      if (shadowed === undefined) this.variables.delete(name);
      else this.variables.set(name, shadowed);
    }
  }

  /** Gives a function that lists the variables used from now until it is called. */
  watchUses(): () => readonly Variable[] {
    const start = this.uses.length;
    return () => this.uses.slice(start);
  }
}

/** A name that the code wrote, or the `deref` of an `@`, or one that a special form asked the library for. */
export type Reference = Extract<Form, { kind: 'library' }> | SymbolForm;

/** What the code being expanded can see besides its own bindings. */
interface Surroundings {
  readonly forms: Syntax['forms'];
  readonly lookUp: (name: string, position: Position) => Expression | undefined;
  readonly showsPrivateNames: boolean;
  /** Takes what is wrong. The expander goes on, so that a user hears of all at once. */
  readonly refusals: Remarks;
  readonly explainUnbound: (reference: Reference, namesInScope: readonly string[]) => string;
}

/** Stands for a form that was refused. It is no constant, so that two of them are not a key written twice. */
function placeholder(position: Position): Expression {
  const build = new Builder(position);
  return build.call(build.constant(null), []);
}

/** Expands one program or one library definition. The forms of the language are in `rules`. */
export class Expander {
  readonly scope = new Scope();
  private depth = 0;
  /** What refused forms would have defined. To use such a name is no further mistake. */
  private readonly excused = new Set<string>();

  constructor(private readonly surroundings: Surroundings) {}

  expand(form: Form, tail: Tail = null): Expression {
    const { depth } = this;
    const mark = this.scope.enter();
    try {
      this.descend(form.position);
      return form.kind === 'list' ? this.expandList(form, tail) : this.expandOther(form, tail);
    } catch (thrown) {
      this.surroundings.refusals.addThrown(thrown);
      this.scope.leave(mark);
      this.excuseDefinedName(form);
      return placeholder(form.position);
    } finally {
      this.depth = depth;
    }
  }

  expandEach(forms: readonly Form[]): Expression[] {
    const expressions: Expression[] = [];
    for (const form of forms) expressions.push(this.expand(form));
    return expressions;
  }

  /** `(do forms …)` */
  expandBody(forms: readonly Form[], position: Position, tail: Tail): Expression {
    this.descend(position);
    const build = new Builder(position);
    const statements = this.expandEach(forms.slice(0, -1)).map((value) => valueBinding(null, value));
    const last = forms.at(-1);
    const result = last === undefined ? build.constant(null) : this.expand(last, tail);
    this.ascend();
    return build.let(statements, result);
  }

  /** Brackets a recursion of the expander, with `ascend`, so that it cannot overflow the stack. */
  descend(position: Position): void {
    if (++this.depth > maximumDepth) refuse(tooDeepMessage, position);
  }

  ascend(): void {
    this.depth--;
  }

  /** Makes a variable and brings it into scope. */
  declare({ name, position }: SymbolForm, origin: 'def' | 'local' = 'local'): Variable {
    if (this.isFormName(name)) refuse(`${name} is a form of the language, so it cannot be bound.`, position);
    if (name === '&') refuse('& is not a name. It goes before the last part of a vector pattern.', position);
    if (/.\/./.test(name)) refuse(`${excerpt(name)} has a namespace, so it cannot be bound.`, position);
    const hint = hintOfFreshName(name);
    const variable: Variable = hint === null ? { name, origin } : { name: hint, origin: 'generated' };
    this.scope.bind(name, variable);
    return variable;
  }

  private specialForm(name: string): SpecialForm | undefined {
    const { forms } = this.surroundings;
    return Object.hasOwn(forms, name) ? forms[name] : undefined;
  }

  private isFormName(name: string): boolean {
    return rules.has(name) || this.specialForm(name) !== undefined;
  }

  private lookUp({ name, position }: SymbolForm): Expression | undefined {
    const isHidden = name.startsWith('%') && !this.surroundings.showsPrivateNames;
    return isHidden ? undefined : this.surroundings.lookUp(name, position);
  }

  private isUnbound(symbol: SymbolForm): boolean {
    return !this.scope.has(symbol.name) && !this.isFormName(symbol.name) && this.lookUp(symbol) === undefined;
  }

  private expandList(list: Bracketed, tail: Tail): Expression {
    const { items, position, writtenAs } = list;
    const build = new Builder(position);
    const head = items[0];
    if (head === undefined) return build.constant(Vector.empty);
    const args = items.slice(1);
    if (head.kind === 'symbol') {
      const name = writtenAs ?? head.name;
      const rule = rules.get(head.name);
      if (rule !== undefined) return rule({ name, args, position, tail, build }, this);
      const rewrite = this.specialForm(head.name);
      if (typeof rewrite === 'function') {
        return this.expand(
          rewriting(name, position, () => rewrite(args, toolboxFor(name, position))),
          tail,
        );
      }
      if (this.isUnbound(head)) {
        const yielding = yieldingRules.get(head.name);
        if (yielding !== undefined) return yielding({ name, args, position, tail, build }, this);
        this.refuseUnbound(head);
        this.passOver(list);
        return placeholder(position);
      }
    }
    const callee = this.expand(head);
    const operands = this.expandEach(args);
    if (callee.kind === 'library' && callee.name === 'repeatedly' && args.length === 1) {
      refuse('repeatedly needs a count, since nothing is infinite. Write (repeatedly n f).', head.position);
    }
    return build.call(callee, operands);
  }

  private expandOther(form: Form, tail: Tail): Expression {
    const { position } = form;
    switch (form.kind) {
      case 'literal':
      case 'embedded':
        return { kind: 'constant', value: form.value, position };
      case 'symbol':
        return this.expandSymbol(form, tail);
      case 'library':
        return this.surroundings.lookUp(form.name, position) ?? this.refuseUnbound(form);
      case 'deref': {
        const callee = this.expand({ kind: 'library', name: 'deref', position });
        return { kind: 'call', callee, args: [this.expand(form.target)], position };
      }
      case 'quote':
        return this.expand(quotedData(form.target));
      case 'unsupported':
        return refuse(form.message, position);
      case 'barrier':
        return this.expand(form.body, { kind: 'barrier', owner: form.owner });
      case 'short-fn':
        return this.expand(shortFnAsFn(form));
      default:
        return expandCollection(form, this);
    }
  }

  private expandSymbol(symbol: SymbolForm, tail: Tail): Expression {
    const { name, position } = symbol;
    const variable = this.scope.use(name);
    if (variable !== undefined) return { kind: 'variable', variable, position };
    const special = this.specialForm(name);
    if (typeof special === 'object') {
      return this.expand(
        rewriting(name, position, () => special.bare(toolboxFor(name, position))),
        tail,
      );
    }
    if (this.isFormName(name)) {
      refuse(
        `${name} is a form, not a function, so it can only stand first in a list: (${name} …).`,
        position,
      );
    }
    return this.lookUp(symbol) ?? this.refuseUnbound(symbol);
  }

  private refuseUnbound(reference: Reference): Expression {
    const { name, position } = reference;
    const { refusals, forms, explainUnbound } = this.surroundings;
    if (this.excused.has(name)) return placeholder(position);
    refusals.addAbout(name, position, () => {
      const bound = this.scope.names().filter((each) => hintOfFreshName(each) === null);
      return explainUnbound(reference, [...bound.reverse(), ...Object.keys(forms), ...rules.keys()]);
    });
    return placeholder(position);
  }

  private excuseDefinedName(form: Form): void {
    const [head, defined] = form.kind === 'list' ? form.items : [];
    if (head?.kind !== 'symbol' || !head.name.startsWith('def') || defined?.kind !== 'symbol') return;
    const { name } = defined;
    // The last three are the constructors of a record.
    for (const excused of [name, `->${name}`, `map->${name}`, `${name}.`]) this.excused.add(excused);
  }

  /**
   * Looks through a list whose head is unknown. That may be a macro, whose parts are no expressions, so
   * this refuses only what is certainly left out.
   */
  private passOver(list: Bracketed): void {
    this.excuseDefinedName(list);
    const pending: Form[] = isSymbol(list.items[0], 'defmacro') ? [] : list.items.slice(1);
    for (const form of pending) {
      if (form.kind === 'unsupported') this.surroundings.refusals.add(form);
      if (form.kind === 'deref') pending.push(form.target);
      if (!('items' in form) || isSymbol(form.items[0], 'comment')) continue;
      const head = form.kind === 'list' || form.kind === 'short-fn' ? form.items[0] : undefined;
      if (head?.kind === 'symbol' && this.isUnbound(head) && isOutsideName(head.name))
        this.refuseUnbound(head);
      for (const item of form.items) pending.push(item);
    }
  }
}
