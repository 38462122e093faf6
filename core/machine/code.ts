import type { Variable } from '../syntax/expression.js';
import type { Position } from '../syntax/source.js';
import type { Operation, Primitive } from '../values/functions.js';
import type { Value } from '../values/value.js';

/** A place in the user's program. Unlike a `Position`, it is compared by identity, so a state may hold it. */
export class Site {
  constructor(readonly position: Position) {}
}

/**
 * Expressions are numbered in the order in which they are written, so what a frame or a function has
 * left to do is a range of numbers. That makes liveness one binary search, and needs no sets.
 */
export class Region {
  from = 0;
  to = 0;
  /** The operations that the code of this region can reach. */
  operations: readonly Operation[] = [];

  /** Whether one of `uses`, which are in ascending order, lies in the region. */
  containsAny(uses: readonly number[]): boolean {
    let low = 0;
    let high = uses.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((uses[middle] as number) < this.from) low = middle + 1;
      else high = middle;
    }
    return low < uses.length && (uses[low] as number) < this.to;
  }
}

/** A variable, with the numbers of the expressions that use it. */
export class Local {
  readonly uses: number[] = [];

  constructor(
    readonly variable: Variable,
    readonly isInLibrary: boolean,
    /** Its place among the `def`s that the program's properties need, or -1. */
    readonly observedAs = -1,
  ) {}
}

export interface CodeClause {
  readonly parameters: readonly Local[];
  readonly rest: Local | null;
  readonly body: Code;
}

/** The code of a function. A loop is a procedure that calls itself. */
export class Procedure {
  clauses: readonly CodeClause[] = [];
  /** The functions bound together with this one, itself included, that a call has to bind again. */
  siblings: readonly { readonly local: Local; readonly procedure: Procedure }[] = [];

  constructor(
    readonly name: string | null,
    /** Covers all the siblings, which share one environment. */
    readonly region: Region,
    readonly site: Site | null,
  ) {}
}

/** Where evaluation goes on once the part of `code` at `index` has its value. */
export class Point {
  readonly region = new Region();

  constructor(
    readonly code: IfCode | LetCode | CallCode,
    readonly index: number,
    readonly isInLibrary: boolean,
  ) {}
}

export interface IfCode {
  readonly kind: 'if';
  /** The test, the consequent and the alternative. */
  readonly parts: Code[];
  readonly points: Point[];
}

export interface LetCode {
  readonly kind: 'let';
  /** The bound expressions, then the body. */
  readonly parts: Code[];
  readonly points: Point[];
  readonly locals: (Local | null)[];
}

export interface CallCode {
  readonly kind: 'call';
  /** The callee, then the arguments. */
  readonly parts: Code[];
  readonly points: Point[];
  /** `null` in library code, which keeps the site of the user's call. */
  readonly site: Site | null;
}

/** Code that neither calls a closure nor stops at an operation, and so needs no frame. */
export type Immediate =
  | { readonly kind: 'constant'; readonly value: Value }
  | { readonly kind: 'variable'; readonly local: Local }
  | { readonly kind: 'lambda'; readonly procedure: Procedure }
  | {
      readonly kind: 'primitive';
      readonly primitive: Primitive;
      readonly args: readonly Immediate[];
      readonly site: Site | null;
    };

/** A core expression as the abstract machine runs it. */
export type Code = Immediate | IfCode | LetCode | CallCode;

export function isImmediate(code: Code): code is Immediate {
  return code.kind !== 'call' && code.kind !== 'if' && code.kind !== 'let';
}
