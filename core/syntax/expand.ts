import type { Either } from 'fp-ts/lib/Either.js';
import { certain, type InputError } from '../errors.js';
import { Operation } from '../values/functions.js';
import { routeCallsOfHandles } from './expander/callable-handles.js';
import { Namespaces, plainTopLevel } from './expander/clojure-forms.js';
import { Expander } from './expander/expander.js';
import { Library } from './expander/library.js';
import {
  contentsReference,
  expandProperties,
  formsToRun,
  separateProperties,
  type TopLevel,
} from './expander/properties.js';
import { applyOverrides, expandTopLevel } from './expander/top-level.js';
import { explainUnbound } from './expander/unbound.js';
import { warningsOf } from './expander/warnings.js';
import {
  type Definition,
  type Expression,
  type Program,
  subexpressions,
  type Variable,
} from './expression.js';
import type { Form } from './form.js';
import type { Syntax } from './language.js';
import { gatherRefusals, refuse } from './refusal.js';
import { maximumDepth, type Position, type Source, tooDeepMessage } from './source.js';

export interface ExpandOptions {
  /** From the name of a top-level `def` to the text of the form that replaces its value. */
  readonly overrides?: ReadonlyMap<string, string>;
  /** The forms of another file, whose properties take the place of the program's own. */
  readonly spec?: readonly Form[];
  /** For messages. */
  readonly languageName?: string;
  /** The other languages that have an operation, form or function of this name. Asked only on an error. */
  readonly foreign?: (name: string) => readonly string[];
}

/** Gathers what expressions reach, expanding library definitions as they are met, and checks the depth. */
class Linker {
  readonly library = new Map<string, Definition>();
  readonly operations = new Map<string, Operation>();

  constructor(private readonly expandDefinition: (name: string) => Definition) {}

  link(root: Expression): void {
    const pending = [{ expression: root, depth: 1 }];
    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      const { expression, depth } = next;
      if (depth > maximumDepth) refuse(tooDeepMessage, expression.position);
      if (expression.kind === 'library' && !this.library.has(expression.name)) {
        const definition = this.expandDefinition(expression.name);
        this.library.set(expression.name, definition);
        pending.push({ expression: definition.lambda, depth: 1 });
      }
      if (expression.kind === 'constant' && expression.value instanceof Operation) {
        this.noteOperation(expression.value, expression.position);
      }
      for (const inner of subexpressions(expression)) pending.push({ expression: inner, depth: depth + 1 });
    }
  }

  private noteOperation(operation: Operation, position: Position): void {
    if ((this.operations.get(operation.name) ?? operation) !== operation) {
      refuse(`The calculus has two different operations named ${operation.name}.`, position);
    }
    this.operations.set(operation.name, operation);
  }
}

/** A test gets its handles from the program that it is a test of, `tested`. */
function programOf(
  source: Source,
  main: Expression,
  { callable }: Syntax,
  linker: Linker,
  tested?: Program,
): Program {
  const { library, operations } = linker;
  const warnings = warningsOf(main);
  linker.link(main);
  if (callable !== undefined && (tested?.operations ?? operations).has(callable.madeBy.name)) {
    for (const reference of routeCallsOfHandles(main, library, callable.asFunction)) linker.link(reference);
  }
  return { source, main, library, operations, warnings };
}

/** Turns the forms of a program into the core language, or says all that is wrong with them. */
export function expandProgram(
  source: Source,
  forms: readonly Form[],
  syntax: Syntax,
  options: ExpandOptions = {},
): Either<InputError, Program> {
  return gatherRefusals((refusals) => {
    const library = new Library(syntax);
    const namespaces = new Namespaces(options.languageName, refusals);
    const isInLibrary = (name: string): boolean => library.has(name);
    const topLevelOf = (
      all: readonly Form[],
      overrides: ReadonlyMap<string, string> = new Map(),
    ): TopLevel => {
      const { properties, forms: others } = separateProperties(all, isInLibrary);
      return { properties, forms: applyOverrides(plainTopLevel(others, isInLibrary, namespaces), overrides) };
    };
    const own = topLevelOf(forms, options.overrides);
    const spec = options.spec === undefined ? null : topLevelOf(options.spec);
    const newExpander = (isForTests: boolean): Expander =>
      new Expander({
        forms: syntax.forms,
        lookUp(name, position) {
          const resolved = namespaces.resolve(name);
          if (isForTests && resolved === 'deref') return contentsReference(position);
          return library.lookUp(resolved, position);
        },
        refusals,
        showsPrivateNames: false,
        explainUnbound: (form, namesInScope) =>
          explainUnbound(form, {
            ...options,
            program: own.forms,
            visibleNames: [...namesInScope, ...library.publicNames()],
          }),
      });
    const newLinker = (): Linker => new Linker((name) => library.expandDefinition(name, refusals));
    const start = { source, line: 1, column: 1, start: 0, end: 0 };
    const variables = new Map<Form, Variable>();
    const main = expandTopLevel(formsToRun(own, spec), start, newExpander(false), variables);
    const program = programOf(source, main, syntax, newLinker());
    if ((spec ?? own).properties.length === 0) return program;
    const { properties, observed } = expandProperties(own, spec, {
      expander: newExpander(true),
      isInLibrary,
      link: (code) => programOf(source, code, syntax, newLinker(), program),
    });
    return { ...program, properties, observed: observed.map((form) => certain(variables.get(form))) };
  });
}
