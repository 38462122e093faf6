// Which calls are replaced by the body of their function. V8 inlines little of generated code, whose rare cases
// make every function look large, and a library function that all callers share cannot know its callback.
import { certain } from '../../core/errors.js';
import {
  type Binding,
  type Clause,
  type Expression,
  expressionsIn,
  type Lambda,
  type Program,
  subexpressions,
} from '../../core/syntax/expression.js';
import { Fn } from '../../core/values/functions.js';
import { Keyword } from '../../core/values/keyword.js';
import type { Atom, Unit } from './unit.js';

// In expressions. V8 does not optimise a very large function at all.
const LARGEST_BODY = 120;
const MOST_IN_ROUTINE = 700;
const MOST_IN_PROGRAM = 20_000;

const DEEPEST = 10;

/** The clause that takes `count` arguments. */
export function clauseFor({ clauses }: Lambda, count: number): Clause | undefined {
  return clauses.find(({ parameters, rest }) =>
    rest === null ? parameters.length === count : parameters.length <= count,
  );
}

/** Whether it has a loop of its own or of the library's, outside the functions that it makes. */
function loops(expression: Expression, library: Program['library'], entered = new Set<Clause>()): boolean {
  if (expression.kind === 'loop' || expression.kind === 'lambda') return expression.kind === 'loop';
  if (expression.kind === 'call' && expression.callee.kind === 'library') {
    const clause = clauseFor(certain(library.get(expression.callee.name)).lambda, expression.args.length);
    if (clause !== undefined && !entered.has(clause) && loops(clause.body, library, entered.add(clause)))
      return true;
  }
  return subexpressions(expression).some((part) => loops(part, library, entered));
}

/** The program's main expression, with each top-level form that loops in a function of its own, but the last. */
export function withLoopsApart({ main, library }: Program): Expression {
  if (main.kind !== 'let') return main;
  const apart = (binding: Binding): Binding => {
    if (binding.kind !== 'value' || !loops(binding.value, library)) return binding;
    const { position } = main;
    const clauses = [{ parameters: [], rest: null, body: binding.value }];
    const callee: Lambda = { kind: 'lambda', name: null, clauses, position };
    return { ...binding, value: { kind: 'call', callee, args: [], position } };
  };
  return { ...main, bindings: main.bindings.map(apart) };
}

interface Measures {
  readonly size: number;
  readonly makesFunctions: boolean;
  readonly loops: boolean;
}

const measured = new WeakMap<Clause, Measures>();

function measuresOf(clause: Clause, { library }: Program): Measures {
  let measures = measured.get(clause);
  if (measures === undefined) {
    const all = expressionsIn([clause.body]);
    const makesFunctions = all.some(({ kind }) => kind === 'lambda');
    measures = { size: all.length, makesFunctions, loops: loops(clause.body, library) };
    measured.set(clause, measures);
  }
  return measures;
}

function isKnownFunction({ callee, constant }: Atom): boolean {
  return callee !== undefined || constant instanceof Fn || constant instanceof Keyword;
}

/** Decides for the calls of one routine. */
export class InliningPolicy {
  /** How many inlined bodies the code now being lowered is inside. */
  depth = 0;
  private inlined = 0;

  constructor(private readonly unit: Unit) {}

  /** The clause to put in place of this call, if any. `isRepeated` is false where the call runs just once. */
  choose({ callee }: Atom, args: readonly Atom[], isRepeated: boolean): Clause | null {
    if (callee === undefined || callee.procedure.isRecursive || this.depth === DEEPEST) return null;
    const { lambda } = callee.procedure;
    const clause = clauseFor(lambda, args.length);
    if (clause === undefined) return null;
    const { size, makesFunctions, loops } = measuresOf(clause, this.unit.program);
    const isAffordable =
      this.inlined + size <= MOST_IN_ROUTINE && this.unit.inlined + size <= MOST_IN_PROGRAM;
    if (size > LARGEST_BODY || !isAffordable) return null;
    // Each copy of a function has to be warmed up on its own, and so has each copy of a loop.
    if (makesFunctions && !lambda.position.source.isLibrary) return null;
    const isWorthwhile = args.some(isKnownFunction) || (isRepeated && !loops && !makesFunctions);
    if (!isWorthwhile) return null;
    this.inlined += size;
    this.unit.inlined += size;
    return clause;
  }
}
