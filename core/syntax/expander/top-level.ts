import { isLeft } from 'fp-ts/lib/Either.js';
import { didYouMean } from '../../suggest.js';
import { counted } from '../../wording.js';
import type { Binding, Expression, Variable } from '../expression.js';
import { type Form, partsAfter, type SymbolForm } from '../form.js';
import { readSource } from '../reader.js';
import { excerpt, refuse } from '../refusal.js';
import { type Position, sourceOf } from '../source.js';
import { Builder, valueBinding } from './builder.js';
import type { Expander } from './expander.js';
import { bindFunctions, type NamedFunction } from './function-forms.js';

function withoutDocString(forms: readonly Form[]): readonly Form[] {
  const [first] = forms;
  const hasDocString = forms.length > 1 && first?.kind === 'literal' && typeof first.value === 'string';
  return hasDocString ? forms.slice(1) : forms;
}

/** The name that a `def` or `defn` binds, however malformed the rest of it is. */
export function definedName(head: 'def' | 'defn', form: Form): string | null {
  const symbol = partsAfter(head, form)?.[0];
  return symbol?.kind === 'symbol' ? symbol.name : null;
}

/** `null` for a form that is no `def`. */
export function readDef(form: Form): { symbol: SymbolForm; value: Form } | null {
  const parts = partsAfter('def', form);
  if (parts === null) return null;
  const [symbol] = parts;
  const [value, extra] = withoutDocString(parts.slice(1));
  if (symbol?.kind !== 'symbol' || value === undefined || extra !== undefined) {
    const culprit = symbol?.kind === 'symbol' ? extra : symbol;
    refuse('Malformed def: write (def name value), or use defn for a function.', (culprit ?? form).position);
  }
  return { symbol, value };
}

/** `null` for a form that is no `defn`. */
export function readDefn(form: Form): NamedFunction | null {
  const parts = partsAfter('defn', form);
  if (parts === null) return null;
  const [symbol] = parts;
  if (symbol?.kind !== 'symbol') {
    refuse('Malformed defn: write (defn name [parameter …] body …).', (symbol ?? form).position);
  }
  const rest = withoutDocString(parts.slice(1));
  const hasMetadata = rest[0]?.kind === 'map';
  const arities = hasMetadata ? rest.slice(1) : rest;
  return { owner: 'defn', symbol, arities, position: form.position };
}

function readValue(name: string, text: string): Form {
  const reading = readSource(sourceOf(text, `--set ${name}`));
  if (isLeft(reading)) refuse(reading.left.message, reading.left.position);
  const { forms } = reading.right;
  const [value, extra] = forms;
  if (value === undefined || extra !== undefined) {
    refuse(
      `--set ${name} needs one form as its value, but got ${counted(forms.length, 'form')}.`,
      extra?.position,
    );
  }
  return value;
}

function refuseUnknownName(name: string, forms: readonly Form[]): never {
  if (forms.some((form) => definedName('defn', form) === name)) {
    refuse(`--set replaces the value of a def, and ${name} is a defn.`);
  }
  const names = forms.flatMap((form) => definedName('def', form) ?? []);
  const listing = names.length === 0 ? '' : ` It defines ${excerpt(names.join(', '))}.`;
  refuse(
    `--set ${name}: the program has no top-level def of that name.${didYouMean(name, names) || listing}`,
  );
}

/** Replaces the value of the first `def` of each name. */
export function applyOverrides(
  forms: readonly Form[],
  overrides: ReadonlyMap<string, string>,
): readonly Form[] {
  const result = [...forms];
  for (const [name, text] of overrides) {
    const index = forms.findIndex((form) => definedName('def', form) === name);
    const form = forms[index];
    if (form?.kind !== 'list') refuseUnknownName(name, forms);
    const oldValue = readDef(form)?.value;
    result[index] = {
      ...form,
      items: form.items.map((item) => (item === oldValue ? readValue(name, text) : item)),
    };
  }
  return result;
}

export function expandStatement(form: Form, expander: Expander): Binding {
  const definition = readDef(form);
  if (definition === null) return valueBinding(null, expander.expand(form));
  const value = expander.expand(definition.value);
  const variable = expander.declare(definition.symbol, 'def');
  return valueBinding(
    variable,
    value.kind === 'lambda' ? { ...value, name: value.name ?? variable.name } : value,
  );
}

/** `defn`s that stand together are bound together. `bindOther` gets every other form. */
export function topLevelBindings(
  forms: readonly Form[],
  expander: Expander,
  bindOther: (form: Form) => Binding[],
): Binding[] {
  const groups: Binding[][] = [];
  let adjacent: NamedFunction[] = [];
  for (const form of forms) {
    const named = readDefn(form);
    if (named !== null) {
      adjacent.push(named);
    } else {
      groups.push(bindFunctions(adjacent, 'def', expander), bindOther(form));
      adjacent = [];
    }
  }
  return [...groups.flat(), ...bindFunctions(adjacent, 'def', expander)];
}

/**
 * The forms of a program as one flat `let`. An empty program has the position `start`. The variable of each
 * `def` goes into `variables`.
 */
export function expandTopLevel(
  forms: readonly Form[],
  start: Position,
  expander: Expander,
  variables: Map<Form, Variable>,
): Expression {
  const bindings = topLevelBindings(forms, expander, (form) => {
    const binding = expandStatement(form, expander);
    if (binding.kind === 'value' && binding.variable !== null) variables.set(form, binding.variable);
    return [binding];
  });
  const build = new Builder(forms.at(-1)?.position ?? start);
  const last = bindings.at(-1);
  if (last?.kind === 'value' && last.variable === null) return build.let(bindings.slice(0, -1), last.value);
  return build.let(bindings, build.constant(null));
}
