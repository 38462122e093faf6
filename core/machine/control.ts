import { type Composite, type Digest, Shape } from '../structure/composite.js';
import { Operation } from '../values/functions.js';
import type { Value } from '../values/value.js';
import type { Site } from './code.js';
import type { Frame } from './frame.js';

/** An error of the program, with the place that raised it. */
export interface Failure {
  readonly kind: string;
  readonly message: string;
  readonly site: Site | null;
}

/** Where a thread stands when it has its value, which is the one argument. */
export const finished = new Operation('finished', [1, 1]);
/** Where a thread stands when base evaluation has hit an error; the control has the `failure`. */
export const failing = new Operation('failing', [0, 0]);
/** Where a thread stands between two slices of a long base evaluation. */
export const computing = new Operation('computing', [0, 0]);
/** Where a thread stands once its base evaluation has come back to a state it was in. */
export const spinning = new Operation('spinning', [0, 0]);

/** The state of one thread: the operation that it stands at, in its evaluation context. */
export class Control implements Composite {
  digest: Digest | null = null;

  constructor(
    readonly operation: Operation,
    readonly args: readonly Value[],
    readonly frames: Frame | null,
    readonly site: Site | null,
    readonly failure: Failure | null = null,
  ) {}

  get shape(): number {
    return Shape.control;
  }

  /** The thread's value, or `undefined` if it has not finished. */
  get result(): Value | undefined {
    return this.operation === finished ? this.args[0] : undefined;
  }

  parts(): readonly unknown[] {
    return [this.operation, this.args, this.frames, this.site, this.failure];
  }
}

/** A `def` that a property needs has got its value. */
export interface Observation {
  readonly index: number;
  readonly value: Value;
}

/** A control with what was observed on the way to it. A state takes it apart, and never holds one. */
export class ObservingControl extends Control {
  constructor(
    readonly plain: Control,
    readonly observations: readonly Observation[],
  ) {
    super(plain.operation, plain.args, plain.frames, plain.site, plain.failure);
  }
}

export function failedControl(failure: Failure): Control {
  return new Control(failing, [], null, failure.site, failure);
}
