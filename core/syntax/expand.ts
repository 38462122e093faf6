import type { Either } from 'fp-ts/lib/Either.js';
import type { InputError } from '../errors.js';
import { Operation } from '../values/functions.js';
import { routeCallsOfHandles } from './expander/callable-handles.js';
import { Namespaces, plainTopLevel } from './expander/clojure-forms.js';
import { Expander } from './expander/expander.js';
import { Library } from './expander/library.js';
import { applyOverrides, expandTopLevel } from './expander/top-level.js';
import { explainUnbound } from './expander/unbound.js';
import { warningsOf } from './expander/warnings.js';
import { type Definition, type Expression, type Program, subexpressions } from './expression.js';
import type { Form } from './form.js';
import type { Syntax } from './language.js';
import { gatherRefusals, refuse } from './refusal.js';
import { maximumDepth, type Position, type Source, tooDeepMessage } from './source.js';

export interface ExpandOptions {
  /** From the name of a top-level `def` to the text of the form that replaces its value. */
  readonly overrides?: ReadonlyMap<string, string>;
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

function programOf(source: Source, main: Expression, { callable }: Syntax, linker: Linker): Program {
  const { library, operations } = linker;
  const warnings = warningsOf(main);
  linker.link(main);
  if (callable !== undefined && operations.has(callable.madeBy.name)) {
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
    const plain = plainTopLevel(forms, (name) => library.has(name), namespaces);
    const program = applyOverrides(plain, options.overrides ?? new Map());
    const expander = new Expander({
      forms: syntax.forms,
      lookUp: (name, position) => library.lookUp(namespaces.resolve(name), position),
      refusals,
      showsPrivateNames: false,
      explainUnbound: (form, namesInScope) =>
        explainUnbound(form, {
          ...options,
          program,
          visibleNames: [...namesInScope, ...library.publicNames()],
        }),
    });
    const start = { source, line: 1, column: 1, start: 0, end: 0 };
    const linker = new Linker((name) => library.expandDefinition(name, refusals));
    return programOf(source, expandTopLevel(program, start, expander), syntax, linker);
  });
}
