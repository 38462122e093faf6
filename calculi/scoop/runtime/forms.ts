import {
  type Expression,
  Operation,
  Primitive,
  subexpressions,
  type Value,
  type Variable,
} from '../../../core/index.js';
import { type Binding, Intrinsic } from '../../../runtime/toolkit.js';
import { query, separate } from '../syntax.js';
import { accesses, ownTarget } from './objects.js';
import { isSynced } from './requests.js';

// What the operations are compiled to, where the compiler sees them called. Whatever cannot wait is an
// intrinsic, which costs far less than an operation. A history knows both by their names.

/** `(separate [x])` becomes `(opening x)`. */
export const opening = new Operation('separate', separate.arity);

/** The same for a block that is going to query, and so to wait for its handler. */
export const openingToQuery = new Operation('separate', separate.arity);

/** A `query` whose target is known to be synced, or the client's own. */
export const syncedQuery = new Operation('query', query.arity);

/** The first half of a query. */
export const syncing = new Operation('sync', [1, 1], query.check);

const syncedTest = new Intrinsic('synced?', 1, isSynced);
const owning = new Intrinsic('own', 2, ownTarget);

interface AccessForms {
  /** `(aget x i)` becomes `(do (owning x aget) (local x i))`. */
  readonly local: Intrinsic;
  /** `(query x aget i)` becomes `(do (syncing x) (synced x i))`. */
  readonly synced: Intrinsic;
}

const accessForms: ReadonlyMap<unknown, AccessForms> = new Map(
  Array.from(accesses, ([operation, access]) => [
    operation,
    {
      local: new Intrinsic(operation.name, operation.arity[0], access as (...args: Value[]) => Value),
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

/** The operands are bound first, because their errors and effects come before what `prepare` does with the target. */
function prepared(access: Call, prepare: (target: Expression) => Expression): Expression {
  const { position } = access;
  const bindings = access.args.map(
    (value) => ({ kind: 'value', variable: { name: 'operand', origin: 'generated' }, value }) as const,
  );
  const args = bindings.map(({ variable }): Expression => ({ kind: 'variable', variable, position }));
  const preparation: Binding = { kind: 'value', variable: null, value: prepare(args[0] as Expression) };
  return { kind: 'let', bindings: [...bindings, preparation], body: { ...access, args }, position };
}

/** What a query has to do about its sync. */
export type SyncNeed = 'never' | 'unless-marked' | 'always';

/** The form of a query that suits its function and what is known of its target. */
export function specialiseQuery(call: Call, need: SyncNeed): Expression {
  const [target, callee, ...operands] = call.args;
  if (target === undefined || callee === undefined) return call;
  const forms = formsOf(callee, 1 + operands.length);
  if (forms === undefined) return need === 'never' ? calling(syncedQuery, call.args, call) : call;
  const access = calling(forms.synced, [target, ...operands], call);
  if (need === 'never') return access;
  return prepared(access, (bound) => {
    const sync = calling(syncing, [bound], call);
    if (need === 'always') return sync;
    const test = calling(syncedTest, [bound], call);
    return { kind: 'if', test, consequent: bound, alternative: sync, position: call.position };
  });
}

export function isAccess({ callee, args }: Call): boolean {
  return formsOf(callee, args.length) !== undefined;
}

/** `isOwn` says that the target is known to be the client's own. */
export function specialiseAccess(call: Call, isOwn: boolean): Expression {
  const forms = formsOf(call.callee, call.args.length);
  if (forms === undefined) return call;
  const access = calling(forms.local, call.args, call);
  return isOwn ? access : prepared(access, (target) => calling(owning, [target, call.callee], call));
}

function hasQuery(expression: Expression): boolean {
  return (
    isCallOf(expression, query) || (expression.kind !== 'lambda' && subexpressions(expression).some(hasQuery))
  );
}

/** The `x` of `[x]`. */
function soleElement(expression: Expression | undefined): Expression | undefined {
  if (expression?.kind !== 'call' || expression.args.length !== 1) return undefined;
  const callee = expression.callee.kind === 'constant' ? expression.callee.value : null;
  return callee instanceof Primitive && callee.name === 'vector' ? expression.args[0] : undefined;
}

/** Gives each `separate` the form that suits its block. */
export class BlockForms {
  /** The variables that are bound to `[x]`, as a wait condition binds its objects. */
  private readonly soleElements = new Map<Variable, Expression>();

  /** The bindings of a `let`. A block is what comes after its `separate`. */
  specialise({ bindings, body }: Extract<Expression, { kind: 'let' }>): Binding[] {
    return bindings.map((binding, index) => {
      if (binding.kind !== 'value') return binding;
      const { variable, value } = binding;
      const element = soleElement(value);
      if (variable !== null && element?.kind === 'variable') this.soleElements.set(variable, element);
      if (!isCallOf(value, separate)) return binding;
      const next = bindings[index + 1];
      return { ...binding, value: this.opening(value as Call, next?.kind === 'value' ? next.value : body) };
    });
  }

  private opening(call: Call, block: Expression): Call {
    const [targets] = call.args;
    const target =
      targets?.kind === 'variable' ? this.soleElements.get(targets.variable) : soleElement(targets);
    return target === undefined ? call : calling(hasQuery(block) ? openingToQuery : opening, [target], call);
  }
}
