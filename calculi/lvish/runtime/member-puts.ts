// The commonest put is of one member that the set has already. So `(put l #{x})` is compiled as an operation
// on `l` and `x`, which builds no set.
import { isData, Operation, SortedSet, type Value } from '../../../core/index.js';
import {
  type Call,
  type Expression,
  Intrinsic,
  isCallOf,
  type Program,
  primitives,
  rewriteCalls,
} from '../../../runtime/toolkit.js';
import { put } from '../syntax.js';

export const putOfMember = new Operation(put.name, put.arity, put.check);

const hashSet = primitives.get('hash-set') as Value;

/** For what cannot be a member it raises the literal's own error. */
const asMember = new Intrinsic('hash-set', 1, (member: Value) =>
  isData(member) ? member : SortedSet.from([member]),
);

function withoutLiteral(call: Call): Expression {
  if (!isCallOf(call, put, 2)) return call;
  const [lvar, literal] = call.args as readonly [Expression, Expression];
  if (!isCallOf(literal, hashSet, 1)) return call;
  const member = { ...literal, callee: { ...literal.callee, value: asMember } };
  return { ...call, callee: { ...call.callee, value: putOfMember }, args: [lvar, member] };
}

export function withMemberPuts(program: Program): Program {
  return rewriteCalls(program, withoutLiteral);
}
