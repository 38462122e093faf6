import { type Expression, Operation, subexpressions, type Value } from '../../../core/index.js';
import { type Binding, Intrinsic } from '../../../runtime/toolkit.js';
import { query, separate } from '../syntax.js';
import { type Access, accesses, ownTarget } from './objects.js';

// What the operations are compiled to, where the compiler sees them called.

/** `separate`, which checks its operand as it goes. */
export const opening = new Operation('separate', separate.arity);

/** The same for a block that is going to query, and so to wait for its handlers. */
export const openingToQuery = new Operation('separate', separate.arity);

/** A `query` whose target is known to be synced, or the client's own. */
export const syncedQuery = new Operation('query', query.arity);

/** An access that cannot wait is an intrinsic, which costs far less than an operation. */
export interface AccessForms {
  readonly access: Access;
  /** `(aget x i)` becomes `(local (own x) i)`. */
  readonly own: Intrinsic;
  readonly local: Intrinsic;
  /** `(query x aget i)` becomes `(syncing x i)`, or `(synced x i)` where x is known to be synced. */
  readonly syncing: Operation;
  readonly synced: Intrinsic;
}

export const accessForms: ReadonlyMap<unknown, AccessForms> = new Map(
  Array.from(accesses, ([operation, access]) => [
    operation,
    {
      access,
      own: new Intrinsic(operation.name, 1, (target) => ownTarget(target, operation)),
      local: new Intrinsic(operation.name, operation.arity[0], access as (...args: Value[]) => Value),
      syncing: new Operation('query', operation.arity),
      synced: new Intrinsic('query', operation.arity[0], access as (...args: Value[]) => Value),
    },
  ]),
);

type Call = Extract<Expression, { kind: 'call' }>;

export function isCallOf(expression: Expression, callee: Value): boolean {
  return (
    expression.kind === 'call' && expression.callee.kind === 'constant' && expression.callee.value === callee
  );
}

function calling(value: Value, args: readonly Expression[], { position }: Call): Call {
  return { kind: 'call', callee: { kind: 'constant', value, position }, args, position };
}

function formsOf(callee: Expression, count: number): AccessForms | undefined {
  const forms = callee.kind === 'constant' ? accessForms.get(callee.value) : undefined;
  return forms?.synced.arity[0] === count ? forms : undefined;
}

/** The form of a query that suits its function and what is known of its target. */
export function specialiseQuery(call: Call, isSynced: boolean): Expression {
  const [target, callee, ...operands] = call.args;
  if (target === undefined || callee === undefined) return call;
  const forms = formsOf(callee, 1 + operands.length);
  if (forms !== undefined)
    return calling(isSynced ? forms.synced : forms.syncing, [target, ...operands], call);
  return isSynced ? calling(syncedQuery, call.args, call) : call;
}

/** The operands are bound first, because their errors and effects come before the check of the target. */
export function specialiseAccess(call: Call): Expression {
  const forms = formsOf(call.callee, call.args.length);
  if (forms === undefined) return call;
  const { position } = call;
  const bindings = call.args.map(
    (value) => ({ kind: 'value', variable: { name: 'operand', origin: 'generated' }, value }) as const,
  );
  const operands = bindings.map(({ variable }): Expression => ({ kind: 'variable', variable, position }));
  const target = calling(forms.own, operands.slice(0, 1), call);
  return {
    kind: 'let',
    bindings,
    body: calling(forms.local, [target, ...operands.slice(1)], call),
    position,
  };
}

function hasQuery(expression: Expression): boolean {
  return (
    isCallOf(expression, query) || (expression.kind !== 'lambda' && subexpressions(expression).some(hasQuery))
  );
}

/** The bindings of a `let`, with each `separate` in the form that suits its block, which is what comes next. */
export function specialiseBlocks({ bindings, body }: Extract<Expression, { kind: 'let' }>): Binding[] {
  return bindings.map((binding, index) => {
    if (binding.kind !== 'value' || !isCallOf(binding.value, separate)) return binding;
    const call = binding.value as Call;
    const next = bindings[index + 1];
    const block = next?.kind === 'value' ? next.value : body;
    return { ...binding, value: calling(hasQuery(block) ? openingToQuery : opening, call.args, call) };
  });
}
