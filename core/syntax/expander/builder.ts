import { certain } from '../../errors.js';
import { primitives } from '../../library/primitives.js';
import { isData } from '../../values/compare.js';
import type { Primitive } from '../../values/functions.js';
import { describeValue } from '../../values/print.js';
import { SortedMap } from '../../values/sorted-map.js';
import { SortedSet } from '../../values/sorted-set.js';
import type { Value } from '../../values/value.js';
import { Vector } from '../../values/vector.js';
import type { Binding, Expression, Variable } from '../expression.js';
import { type Bracketed, pairsOf } from '../form.js';
import { refuse } from '../refusal.js';
import type { Position } from '../source.js';
import type { Expander } from './expander.js';

export function generated(name: string): Variable {
  return { name, origin: 'generated' };
}

export function valueBinding(variable: Variable | null, value: Expression): Binding {
  return { kind: 'value', variable, value };
}

/** Makes expressions that all have one position. */
export class Builder {
  constructor(private readonly position: Position) {}

  constant(value: Value): Expression {
    return { kind: 'constant', value, position: this.position };
  }

  variable(variable: Variable): Expression {
    return { kind: 'variable', variable, position: this.position };
  }

  call(callee: Expression, args: readonly Expression[]): Expression {
    return { kind: 'call', callee, args, position: this.position };
  }

  /** Calls a primitive; one of the library may be given by its name. */
  primitive(callee: Primitive | string, args: readonly Expression[]): Expression {
    const primitive = typeof callee === 'string' ? certain(primitives.get(callee), callee) : callee;
    return this.call(this.constant(primitive), args);
  }

  if(test: Expression, consequent: Expression, alternative: Expression): Expression {
    return { kind: 'if', test, consequent, alternative, position: this.position };
  }

  /** Absorbs a `let` that is its body, which identity of variables makes safe. */
  let(bindings: readonly Binding[], body: Expression): Expression {
    if (bindings.length === 0) return body;
    const { position } = this;
    if (body.kind !== 'let') return { kind: 'let', bindings, body, position };
    return { kind: 'let', bindings: [...bindings, ...body.bindings], body: body.body, position };
  }

  loop(variables: readonly Variable[], args: readonly Expression[], body: Expression): Expression {
    return { kind: 'loop', variables, args, body, position: this.position };
  }

  recur(args: readonly Expression[]): Expression {
    return { kind: 'recur', args, position: this.position };
  }

  /** A variable that holds `value`: the one that it is, or else a new one, added to `bindings`. */
  hold(value: Expression, name: string, bindings: Binding[]): Variable {
    if (value.kind === 'variable') return value.variable;
    const variable = generated(name);
    bindings.push(valueBinding(variable, value));
    return variable;
  }
}

type Constant = Extract<Expression, { kind: 'constant' }>;

export function isConstantData(expression: Expression): expression is Constant {
  return expression.kind === 'constant' && isData(expression.value);
}

/** The set of these constants. As in Clojure, it is a mistake to write one twice in `container`. */
export function distinctConstants(constants: readonly Constant[], container: string): SortedSet {
  let seen = SortedSet.empty;
  for (const { value, position } of constants) {
    if (seen.has(value)) refuse(`This ${container} has ${describeValue(value)} twice.`, position);
    seen = seen.add(value);
  }
  return seen;
}

/** A vector, map or set literal. It is a constant if all its parts are constant data. */
export function expandCollection({ kind, items, position }: Bracketed, expander: Expander): Expression {
  const build = new Builder(position);
  const parts = expander.expandEach(items);
  const constants = parts.filter(isConstantData);
  const values: Value[] | null =
    constants.length === parts.length ? constants.map(({ value }) => value) : null;
  if (kind === 'set') {
    const members = distinctConstants(constants, 'set');
    return values === null ? build.primitive('hash-set', parts) : build.constant(members);
  }
  if (kind === 'map') {
    const keys = pairsOf(parts).map(([key]) => key);
    distinctConstants(keys.filter(isConstantData), 'map');
    return values === null
      ? build.primitive('hash-map', parts)
      : build.constant(SortedMap.from(pairsOf(values)));
  }
  return values === null ? build.primitive('vector', parts) : build.constant(Vector.from(values));
}
