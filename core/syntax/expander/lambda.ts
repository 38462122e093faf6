import { counted } from '../../wording.js';
import type { Binding, Clause, Lambda } from '../expression.js';
import { conditionsRefusal, type Form } from '../form.js';
import { refuse } from '../refusal.js';
import type { Position } from '../source.js';
import { Builder } from './builder.js';
import { bindParameter } from './destructure.js';
import type { Expander } from './expander.js';
import type { RecurTarget } from './rule.js';
import { splitAtRest } from './vector-pattern.js';

/** A function as written. */
export interface FunctionText {
  /** The form that it belongs to, for messages. */
  readonly owner: string;
  readonly name: string | null;
  /** `[parameters] body …`, or a list of that for each arity. */
  readonly arities: readonly Form[];
  readonly position: Position;
}

interface ArityText {
  readonly parameters: readonly Form[];
  readonly body: readonly Form[];
  readonly position: Position;
}

function readArity(owner: string, forms: readonly Form[], position: Position): ArityText {
  const [parameters, ...body] = forms;
  if (parameters?.kind !== 'vector') {
    refuse(`${owner} needs a vector of parameters here, such as [x y].`, parameters?.position ?? position);
  }
  return { parameters: parameters.items, body, position };
}

function readArities({ owner, arities, position }: FunctionText): ArityText[] {
  const [first] = arities;
  if (first?.kind !== 'list' || first.items[0]?.kind !== 'vector')
    return [readArity(owner, arities, position)];
  return arities.map((arity) => {
    if (arity.kind !== 'list') refuse(`Each arity of ${owner} is a list: ([x y] body …).`, arity.position);
    return readArity(owner, arity.items, arity.position);
  });
}

function withRefusedConditions(body: readonly Form[]): readonly Form[] {
  const [first, ...rest] = body;
  const message = rest.length > 0 ? conditionsRefusal(first) : null;
  if (first === undefined || message === null) return body;
  return [{ kind: 'unsupported', message, position: first.position }, ...rest];
}

function expandClause(text: ArityText, expander: Expander): Clause {
  const build = new Builder(text.position);
  const patterns = splitAtRest(text.parameters);
  const mark = expander.scope.enter();
  const parts: Binding[] = [];
  const parameters = patterns.leading.map((pattern) => bindParameter(pattern, 'leading', parts, expander));
  const rest = patterns.rest === null ? null : bindParameter(patterns.rest, 'rest', parts, expander);
  const variables = rest === null ? parameters : [...parameters, rest];
  const target: RecurTarget = { kind: 'function', count: variables.length, isUsed: false };
  const body = build.let(parts, expander.expandBody(withRefusedConditions(text.body), text.position, target));
  expander.scope.leave(mark);
  if (!target.isUsed) return { parameters, rest, body };
  // The body already uses `variables`, so they go to the loop and the function gets copies.
  const outerParameters = parameters.map((parameter) => ({ ...parameter }));
  const outerRest = rest === null ? null : { ...rest };
  const received = outerRest === null ? outerParameters : [...outerParameters, outerRest];
  const args = received.map((variable) => build.variable(variable));
  return { parameters: outerParameters, rest: outerRest, body: build.loop(variables, args, body) };
}

export function expandLambda(text: FunctionText, expander: Expander): Lambda {
  const { name, position } = text;
  const fixed = new Map<number, Clause>();
  let variadic: Clause | null = null;
  expander.descend(position);
  for (const arity of readArities(text)) {
    const clause = expandClause(arity, expander);
    const count = clause.parameters.length;
    if (clause.rest !== null) {
      if (variadic !== null) refuse('Only one arity of a function may have &.', arity.position);
      variadic = clause;
    } else {
      if (fixed.has(count))
        refuse(`An arity with ${counted(count, 'parameter')} stands above.`, arity.position);
      fixed.set(count, clause);
    }
  }
  expander.ascend();
  if (variadic === null) return { kind: 'lambda', name, clauses: [...fixed.values()], position };
  const limit = variadic.parameters.length;
  if ([...fixed.keys()].some((count) => count > limit)) {
    refuse('No arity may have more parameters than stand before the & of another.', position);
  }
  return { kind: 'lambda', name, clauses: [...fixed.values(), variadic], position };
}
