import { certain } from '../../core/errors.js';
import { expressionsIn, type Lambda, type Program, type Variable } from '../../core/syntax/expression.js';
import type { Position } from '../../core/syntax/source.js';
import type { Value } from '../../core/values/value.js';
import { Vector } from '../../core/values/vector.js';

/** An `accumulator` is no value, but an array that stands for a vector; see accumulators.ts. */
export type Type = 'number' | 'boolean' | 'vector' | 'accumulator';

/** A `fn` that is known when the program is compiled. */
export interface Callee {
  readonly procedure: Procedure;
  /** The expression for its captured values. */
  readonly captured: string;
  /** Its free variables, in the routine that made the closure. */
  readonly scope?: Scope;
}

/** The result of `range`, which need not be built for a walk over it. */
export interface Range {
  readonly start: string;
  readonly size: string;
  /** Holds `null` if the elements count up from `start`, and otherwise the vector. */
  readonly irregular: string;
  /** The library or a `for` has taken it, and they read only indices that exist. */
  readonly isWalked: boolean;
}

/** A JavaScript expression that is cheap, has no effect, and gives the same value wherever it is in scope. */
export interface Atom {
  readonly code: string;
  /** It reads no local, so no closure needs to capture it. */
  readonly isStatic?: boolean;
  readonly type?: Type;
  readonly constant?: Value;
  readonly callee?: Callee;
  /** Of a vector that this routine has made. */
  readonly elements?: readonly Atom[];
  readonly range?: Range;
}

export type Scope = Map<Variable, Atom>;

/** One `fn` of the program. */
export interface Procedure {
  readonly id: number;
  readonly lambda: Lambda;
  /** Where its code finds its free variables. */
  readonly scope: Scope;
  /** Whether it calls itself by name, perhaps through others. */
  readonly isRecursive: boolean;
}

/** The closure of a procedure that captures nothing. There is one on each worker. */
export function staticClosure(procedure: Procedure): Atom {
  return { code: `closure${procedure.id}`, isStatic: true, callee: { procedure, captured: 'none' } };
}

export function routineName(procedure: Procedure, clauseIndex: number): string {
  return `f${procedure.id}_${clauseIndex}`;
}

function typeOf(value: Value): Type | undefined {
  if (typeof value === 'number') return 'number';
  if (typeof value === 'boolean') return 'boolean';
  return value instanceof Vector ? 'vector' : undefined;
}

/** The tables of one program, which grow while it is lowered. */
export class Unit {
  readonly procedures: Procedure[] = [];
  readonly constantIds = new Map<Value, number>();
  /** The places where an error can be raised. Site 0 is nowhere. */
  readonly sites: (Position | undefined)[] = [undefined];
  /** How many expressions have been copied by inlining. */
  inlined = 0;
  private readonly library = new Map<string, Atom>();

  constructor(readonly program: Program) {}

  addProcedure(lambda: Lambda, scope: Scope, isRecursive = false): Procedure {
    const procedure = { id: this.procedures.length, lambda, scope, isRecursive };
    this.procedures.push(procedure);
    return procedure;
  }

  addSite(position: Position): number {
    return position.source.isLibrary ? 0 : this.sites.push(position) - 1;
  }

  constant(value: Value): Atom {
    return { code: this.constantCode(value), isStatic: true, constant: value, type: typeOf(value) };
  }

  constantId(value: Value): number {
    const id = this.constantIds.get(value) ?? this.constantIds.size;
    this.constantIds.set(value, id);
    return id;
  }

  libraryFunction(name: string): Atom {
    let atom = this.library.get(name);
    if (atom === undefined) {
      const { lambda } = certain(this.program.library.get(name), `the definition of ${name}`);
      const isRecursive = expressionsIn([lambda]).some(
        (each) => each.kind === 'library' && each.name === name,
      );
      atom = staticClosure(this.addProcedure(lambda, new Map(), isRecursive));
      this.library.set(name, atom);
    }
    return atom;
  }

  private constantCode(value: Value): string {
    if (typeof value === 'number') return value < 0 ? `(${value})` : String(value);
    if (typeof value === 'boolean' || value === null) return String(value);
    return `k${this.constantId(value)}`;
  }
}
