import type { Either } from 'fp-ts/lib/Either.js';
import type { InputError } from '../errors.js';
import { Operation } from '../values/functions.js';
import { plainTopLevel } from './expander/clojure-forms.js';
import { Expander } from './expander/expander.js';
import { Library } from './expander/library.js';
import { Namespaces } from './expander/namespaces.js';
import { applyOverrides } from './expander/overrides.js';
import { expandTopLevel } from './expander/top-level.js';
import { explainUnbound } from './expander/unbound.js';
import { warningsOf } from './expander/warnings.js';
import type { Definition, Expression, Program } from './expression.js';
import type { Form } from './form.js';
import type { Syntax } from './language.js';
import { maximumDepth, tooDeepMessage } from './limits.js';
import { gatherRefusals, type Remarks, refuse } from './refusal.js';
import type { Source } from './source.js';
import { subexpressions } from './subexpressions.js';

export interface ExpandOptions {
  /** From the name of a top-level `def` to the text of the form that replaces its value. */
  readonly overrides?: ReadonlyMap<string, string>;
  /** For messages. */
  readonly languageName?: string;
  /** The other languages that have an operation, form or function of this name. Asked only on an error. */
  readonly foreign?: (name: string) => readonly string[];
}

/** Gathers what `main` reaches, expanding library definitions as they are met, and checks the depth. */
function link(source: Source, main: Expression, available: Library, refusals: Remarks): Program {
  const library = new Map<string, Definition>();
  const operations = new Map<string, Operation>();
  const pending = [{ expression: main, depth: 1 }];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const { expression, depth } = next;
    if (depth > maximumDepth) refuse(tooDeepMessage, expression.position);
    if (expression.kind === 'library' && !library.has(expression.name)) {
      const definition = available.expandDefinition(expression.name, refusals);
      library.set(expression.name, definition);
      pending.push({ expression: definition.lambda, depth: 1 });
    }
    if (expression.kind === 'constant' && expression.value instanceof Operation) {
      const operation = expression.value;
      if ((operations.get(operation.name) ?? operation) !== operation) {
        refuse(`The calculus has two different operations named ${operation.name}.`, expression.position);
      }
      operations.set(operation.name, operation);
    }
    for (const inner of subexpressions(expression)) pending.push({ expression: inner, depth: depth + 1 });
  }
  return { source, main, library, operations, warnings: warningsOf(main) };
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
    return link(source, expandTopLevel(program, start, expander), library, refusals);
  });
}
