import { certain } from '../../errors.js';
import { counted } from '../../wording.js';
import type { Binding, Clause, Expression, Lambda, Variable } from '../expression.js';
import { type Bracketed, conditionsRefusal, type Form, type SymbolForm } from '../form.js';
import { refuse } from '../refusal.js';
import type { Position } from '../source.js';
import { Builder, valueBinding } from './builder.js';
import { bindParameter, splitAtRest } from './destructure.js';
import type { Expander } from './expander.js';
import { malformed, type RecurTarget, type Use } from './rule.js';

/** A function as written. */
interface FunctionText {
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

interface Visit<Node> {
  readonly unvisited: Iterator<Node>;
  /** Where the node stands on the stack of nodes that have no component yet. */
  readonly index: number;
  lowestReached: number;
}

/** The strongly connected components of a graph, each after those that it reaches (Tarjan's algorithm). */
function stronglyConnected<Node>(graph: ReadonlyMap<Node, readonly Node[]>): Node[][] {
  const components: Node[][] = [];
  const open: Node[] = [];
  // A node that has its component maps to Infinity.
  const indices = new Map<Node, number>();
  const path: Visit<Node>[] = [];

  function enter(node: Node): void {
    const index = open.push(node) - 1;
    indices.set(node, index);
    path.push({ unvisited: certain(graph.get(node)).values(), index, lowestReached: index });
  }

  function leave(visit: Visit<Node>): void {
    path.pop();
    if (visit.lowestReached < visit.index) {
      const parent = certain(path.at(-1));
      parent.lowestReached = Math.min(parent.lowestReached, visit.lowestReached);
      return;
    }
    const component = open.splice(visit.index);
    for (const node of component) indices.set(node, Infinity);
    components.push(component);
  }

  for (const root of graph.keys()) {
    if (!indices.has(root)) enter(root);
    for (let visit = path.at(-1); visit !== undefined; visit = path.at(-1)) {
      const next = visit.unvisited.next();
      if (next.done) leave(visit);
      else if (!indices.has(next.value)) enter(next.value);
      else visit.lowestReached = Math.min(visit.lowestReached, certain(indices.get(next.value)));
    }
  }
  return components;
}

export interface NamedFunction extends Omit<FunctionText, 'name'> {
  readonly symbol: SymbolForm;
}

/**
 * Brings functions that may call each other into scope, in the smallest groups that allow it.
 * Where a name is defined twice, the second definition holds from itself on.
 */
export function bindFunctions(
  functions: readonly NamedFunction[],
  origin: 'def' | 'local',
  expander: Expander,
): Binding[] {
  // Declared from the last to the first, so that a call of a later function finds its first definition.
  const variables = functions.toReversed().map(({ symbol }) => expander.declare(symbol, origin));
  const members = new Set(variables.reverse());
  const lambdas = new Map<Variable, Lambda>();
  const calls = new Map<Variable, Variable[]>();
  for (const [index, text] of functions.entries()) {
    const variable = certain(variables[index]);
    expander.scope.bind(text.symbol.name, variable);
    const usesSoFar = expander.scope.watchUses();
    expander.descend(text.position);
    lambdas.set(variable, expandLambda({ ...text, name: variable.name }, expander));
    expander.ascend();
    const callees = usesSoFar().filter((used) => members.has(used));
    calls.set(variable, callees);
  }
  return stronglyConnected(calls).map((group) => {
    const bound = group.map((variable) => ({ variable, lambda: certain(lambdas.get(variable)) }));
    const { variable, lambda } = certain(bound[0]);
    const isRecursive = group.length > 1 || certain(calls.get(variable)).includes(variable);
    return isRecursive ? { kind: 'functions', functions: bound } : valueBinding(variable, lambda);
  });
}

export function expandFn({ name: owner, args, build, position }: Use, expander: Expander): Expression {
  const [symbol, ...arities] = args;
  if (symbol?.kind !== 'symbol')
    return expandLambda({ owner, name: null, arities: args, position }, expander);
  const mark = expander.scope.enter();
  const binding = certain(bindFunctions([{ owner, symbol, arities, position }], 'local', expander)[0]);
  expander.scope.leave(mark);
  if (binding.kind === 'value') return binding.value;
  return build.let([binding], build.variable(certain(binding.functions[0]).variable));
}

export function expandLetfn(use: Use, expander: Expander): Expression {
  const { name: owner, args, build, position, tail } = use;
  const shape = '[(name [parameter …] body …) …] body …';
  const [vector, ...bodyForms] = args;
  if (vector?.kind !== 'vector') malformed(use, shape, vector);
  const functions = vector.items.map((item: Form): NamedFunction => {
    const [symbol, ...arities] = item.kind === 'list' ? item.items : [];
    if (symbol?.kind !== 'symbol') malformed(use, shape, item);
    return { owner, symbol, arities, position: item.position };
  });
  const mark = expander.scope.enter();
  const bindings = bindFunctions(functions, 'local', expander);
  const body = expander.expandBody(bodyForms, position, tail);
  expander.scope.leave(mark);
  return build.let(bindings, body);
}

const mostParameters = 20;

/** `#(f % %2)` as `(fn [%1 %2] (f %1 %2))`. */
export function shortFnAsFn({ items, position }: Bracketed): Form {
  let count = 0;
  let hasRest = false;

  function collectParameters(form: Form): Form {
    if ('items' in form) return { ...form, items: form.items.map(collectParameters) };
    if (form.kind === 'deref') return { ...form, target: collectParameters(form.target) };
    if (form.kind !== 'symbol') return form;
    if (form.name === '%&') hasRest = true;
    if (!/^%\d*$/.test(form.name)) return form;
    const number = form.name === '%' ? 1 : Number(form.name.slice(1));
    if (number < 1 || number > mostParameters) {
      refuse(`The parameters of #(…) run from %1 to %${mostParameters}.`, form.position);
    }
    count = Math.max(count, number);
    return { ...form, name: `%${number}` };
  }

  const body = collectParameters({ kind: 'list', items, position });
  const names = Array.from({ length: count }, (_, index) => `%${index + 1}`);
  if (hasRest) names.push('&', '%&');
  const symbol = (name: string): Form => ({ kind: 'symbol', name, position });
  return {
    kind: 'list',
    items: [symbol('fn'), { kind: 'vector', items: names.map(symbol), position }, body],
    position,
  };
}
