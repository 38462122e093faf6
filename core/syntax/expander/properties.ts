// `defproperty`. Its tests are expanded apart from the program, which runs as if they were not there.
import { certain } from '../../errors.js';
import { contents } from '../../library/operations.js';
import { didYouMean } from '../../suggest.js';
import {
  type Binding,
  type Expression,
  expressionsIn,
  type Program,
  type PropertyKind,
  type StatedProperty,
  testCounts,
  type Variable,
} from '../expression.js';
import { type Form, partsAfter } from '../form.js';
import { excerpt, refuse } from '../refusal.js';
import type { Position } from '../source.js';
import { Builder, generated, valueBinding } from './builder.js';
import type { Expander } from './expander.js';
import { definedName, expandStatement, readDef, topLevelBindings } from './top-level.js';

export interface PropertyForm extends Pick<StatedProperty, 'name' | 'kind' | 'position'> {
  readonly tests: readonly Form[];
}

/** The top level of a file: its properties, and its other forms. */
export interface TopLevel {
  readonly properties: readonly PropertyForm[];
  readonly forms: readonly Form[];
}

const kinds = Object.keys(testCounts);
const shapes = '(always p), (reachable p), (finally p), (eventually p) or (leads-to p q)';

function isKind(name: string): name is PropertyKind {
  return kinds.includes(name);
}

function readProperty([symbol, claim, extra]: readonly Form[], position: Position): PropertyForm {
  if (symbol?.kind !== 'symbol' || claim === undefined || extra !== undefined) {
    const culprit = symbol?.kind === 'symbol' ? extra : symbol;
    refuse('Malformed defproperty: write (defproperty name (always test)).', culprit?.position ?? position);
  }
  const [head, ...tests] = claim.kind === 'list' ? claim.items : [];
  if (head?.kind !== 'symbol' || !isKind(head.name)) {
    const suggestion = head?.kind === 'symbol' ? didYouMean(head.name, kinds) : '';
    refuse(`A property is ${shapes}.${suggestion}`, claim.position);
  }
  if (tests.length !== testCounts[head.name]) {
    const wanted = head.name === 'leads-to' ? 'two tests: (leads-to p q)' : 'one test. Join several with and';
    refuse(`${head.name} takes ${wanted}.`, claim.position);
  }
  return { name: symbol.name, kind: head.name, tests, position: symbol.position };
}

function definesTheForm(form: Form): boolean {
  return ['def', 'defn', 'defn-', 'defonce'].some((head) => {
    const symbol = partsAfter(head, form)?.[0];
    return symbol?.kind === 'symbol' && symbol.name === 'defproperty';
  });
}

export function separateProperties(all: readonly Form[], isInLibrary: (name: string) => boolean): TopLevel {
  if (isInLibrary('defproperty') || all.some(definesTheForm)) return { properties: [], forms: all };
  const properties = new Map<string, PropertyForm>();
  const forms: Form[] = [];
  for (const form of all) {
    const parts = partsAfter('defproperty', form);
    if (parts === null) {
      forms.push(form);
      continue;
    }
    const property = readProperty(parts, form.position);
    const line = properties.get(property.name)?.position.line;
    if (line !== undefined) {
      refuse(
        `There is already a property named ${excerpt(property.name)}, on line ${line}.`,
        property.position,
      );
    }
    properties.set(property.name, property);
  }
  return { properties: [...properties.values()], forms };
}

function nameOf(form: Form): string | null {
  return definedName('def', form) ?? definedName('defn', form);
}

/** The definitions whose names stand in the roots, or in other such definitions. */
function namedBy(roots: readonly Form[], definitions: readonly Form[]): Set<Form> {
  const unnamed = new Map<string | null, Form[]>();
  for (const form of definitions) unnamed.set(nameOf(form), [...(unnamed.get(nameOf(form)) ?? []), form]);
  const named = new Set<Form>();
  const pending = [...roots];
  for (const form of pending) {
    if (form.kind === 'deref') pending.push(form.target);
    for (const item of 'items' in form ? form.items : []) pending.push(item);
    if (form.kind !== 'symbol') continue;
    for (const definition of unnamed.get(form.name) ?? []) {
      named.add(definition);
      pending.push(definition);
    }
    unnamed.delete(form.name);
  }
  return named;
}

function testsOf({ properties }: TopLevel): Form[] {
  return properties.flatMap(({ tests }) => tests);
}

/** The forms that run. A function that only tests call is left out, so it may use `@` in any calculus. */
export function formsToRun(program: TopLevel, spec: TopLevel | null): readonly Form[] {
  const { forms } = program;
  const tests = [...testsOf(program), ...(spec === null ? [] : [...testsOf(spec), ...spec.forms])];
  if (tests.length === 0) return forms;
  const functions = forms.filter((form) => definedName('defn', form) !== null);
  const tested = namedBy(tests, functions);
  const others = forms.filter((form) => !tested.has(form));
  const called = namedBy(others, [...tested]);
  const kept = forms.filter((form) => !tested.has(form) || called.has(form));
  const last = forms.at(-1);
  if (last === undefined || last === kept.at(-1)) return kept;
  return [...kept, { kind: 'literal', value: null, position: last.position }];
}

/** What `deref` means in a test, and in the functions that it calls. */
export function contentsReference(position: Position): Expression {
  return new Builder(position).constant(contents);
}

function definitionsIn(binding: Binding): { readonly variable: Variable; readonly value: Expression }[] {
  if (binding.kind === 'functions')
    return binding.functions.map(({ variable, lambda }) => ({ variable, value: lambda }));
  return binding.variable === null ? [] : [{ variable: binding.variable, value: binding.value }];
}

/** The bindings that the expression rests on, in their order. None refers to a later one. */
function neededBy(expression: Expression, bindings: readonly Binding[]): Binding[] {
  const used = new Set<Variable>();
  const note = (roots: readonly Expression[]): void => {
    for (const part of expressionsIn(roots)) {
      if (part.kind === 'variable') used.add(part.variable);
    }
  };
  note([expression]);
  const needed: Binding[] = [];
  for (const binding of bindings.toReversed()) {
    const definitions = definitionsIn(binding);
    if (!definitions.some(({ variable }) => used.has(variable))) continue;
    needed.push(binding);
    note(definitions.map(({ value }) => value));
  }
  return needed.reverse();
}

function isWrittenOut(form: Form): boolean {
  if (form.kind === 'list') return partsAfter('fn', form) !== null;
  if (form.kind === 'literal' || form.kind === 'short-fn' || form.kind === 'quote') return true;
  return 'items' in form && form.items.every(isWrittenOut);
}

interface ExpandedTest {
  readonly expression: Expression;
  readonly bindings: readonly Binding[];
  readonly position: Position;
}

/** The top level as tests see it. */
class TestScope {
  /** The program's `def`s, whose values are given to a test and not computed by it. */
  readonly defs = new Map<Binding, Form>();
  private bindings: Binding[];
  /** In the order of the text. */
  private readonly variables: { readonly variable: Variable; readonly start: number }[];

  constructor(
    forms: readonly Form[],
    private readonly expander: Expander,
  ) {
    const empty = expander.scope.enter();
    this.bindings = topLevelBindings(forms, expander, (form) => this.declareDef(form));
    expander.scope.leave(empty);
    this.variables = this.bindings
      .flatMap(definitionsIn)
      .map(({ variable, value }) => ({ variable, start: value.position.start }))
      .sort((left, right) => left.start - right.start);
  }

  /** A name means its last definition above the property, or else its first below. */
  expandOwn({ tests, position }: PropertyForm): ExpandedTest[] {
    const { scope } = this.expander;
    const mark = scope.enter();
    const above = this.variables.filter(({ start }) => start < position.start);
    const below = this.variables.slice(above.length).reverse();
    for (const { variable } of [...below, ...above]) scope.bind(variable.name, variable);
    const expanded = this.expand(tests);
    scope.leave(mark);
    return expanded;
  }

  /** The library, and the functions and plain data of the specification, hide the program's names. */
  enterSpec(spec: TopLevel, isInLibrary: (name: string) => boolean): void {
    const { expander } = this;
    const visible = this.variables.filter(({ variable }) => !isInLibrary(variable.name));
    const names = new Set<string | null>(visible.map(({ variable }) => variable.name));
    const own = spec.forms.filter((form) => {
      const value = readDef(form)?.value;
      return (
        nameOf(form) !== null && (value === undefined || isWrittenOut(value) || !names.has(nameOf(form)))
      );
    });
    const hidden = new Set(own.map(nameOf));
    for (const { variable } of visible) {
      if (!hidden.has(variable.name)) expander.scope.bind(variable.name, variable);
    }
    const needed = namedBy(testsOf(spec), own);
    const forms = own.filter((form) => needed.has(form));
    const bindings = topLevelBindings(forms, expander, (form) => [expandStatement(form, expander)]);
    this.bindings = [...this.bindings, ...bindings];
  }

  expand(tests: readonly Form[]): ExpandedTest[] {
    return tests.map((test) => {
      const expression = this.expander.expand(test);
      return { expression, bindings: neededBy(expression, this.bindings), position: test.position };
    });
  }

  private declareDef(form: Form): Binding[] {
    const symbol = readDef(form)?.symbol;
    if (symbol === undefined) return [];
    const unknown = new Builder(form.position).constant(null);
    const binding = valueBinding(this.expander.declare(symbol, 'def'), unknown);
    this.defs.set(binding, form);
    return [binding];
  }
}

function functionOfTest(
  { expression, bindings, position }: ExpandedTest,
  given: readonly Binding[],
): Expression {
  const parameters = given.map((binding) => definitionsIn(binding)[0]?.variable ?? generated('_'));
  const own = bindings.filter((binding) => !given.includes(binding));
  const body = new Builder(position).let(own, expression);
  return { kind: 'lambda', name: null, clauses: [{ parameters, rest: null, body }], position };
}

export interface TestSetting {
  /** One that has expanded nothing, and in which `deref` is `contentsReference`. */
  readonly expander: Expander;
  isInLibrary(name: string): boolean;
  link(code: Expression): Program;
}

/** The properties of `spec`, or else the program's own, and the `def` forms whose values their tests need. */
export function expandProperties(
  program: TopLevel,
  spec: TopLevel | null,
  { expander, isInLibrary, link }: TestSetting,
): { readonly properties: StatedProperty[]; readonly observed: Form[] } {
  const scope = new TestScope(program.forms, expander);
  if (spec !== null) scope.enterSpec(spec, (name) => name === 'deref' || isInLibrary(name));
  const expanded = (spec ?? program).properties.map((property) => {
    const tests = spec === null ? scope.expandOwn(property) : scope.expand(property.tests);
    return { ...property, tests, used: new Set(tests.flatMap(({ bindings }) => bindings)) };
  });
  const observed = [...scope.defs.keys()].filter((binding) => expanded.some(({ used }) => used.has(binding)));
  const properties = expanded.map(({ tests, used, ...property }) => {
    const given = observed.slice(0, observed.findLastIndex((binding) => used.has(binding)) + 1);
    const linked = tests.map((test) => ({
      position: test.position,
      code: link(functionOfTest(test, given)),
    }));
    return { ...property, tests: linked, needs: given.length };
  });
  return { properties, observed: observed.map((binding) => certain(scope.defs.get(binding))) };
}
