import { BadInput } from '../../core/bad-input.js';
import type { Calculus } from '../../core/calculus/calculus.js';
import type { TemporalProperty } from '../../core/calculus/standard-properties.js';
import type { State } from '../../core/calculus/state.js';
import { observed } from '../../core/calculus/table.js';
import { certain, LimitReached } from '../../core/errors.js';
import { contents } from '../../core/library/operations.js';
import { type Control, spinning } from '../../core/machine/control.js';
import { Evaluator, PausedControl } from '../../core/machine/evaluator.js';
import { lowerProgram } from '../../core/machine/lower.js';
import type { StatedTest } from '../../core/syntax/expression.js';
import { Handle } from '../../core/values/handle.js';
import { printValue } from '../../core/values/print.js';
import { isTruthy, type Value } from '../../core/values/value.js';
import { grouped } from '../../core/wording.js';
import { blaming } from '../faults.js';

const MOST_READINGS = 100_000;
const LONGEST_VALUE = 40;

export interface Answer {
  readonly isTrue: boolean;
  /** The contents that the test read, in its order. */
  readonly readings: ReadonlyMap<Handle, Value>;
}

/** Runs the tests of one property on states. */
export class Tests {
  private readonly evaluator: Evaluator;
  private readonly functions: readonly Value[];

  constructor(
    private readonly property: TemporalProperty,
    private readonly calculus: Calculus,
    maxSteps: number,
  ) {
    this.evaluator = new Evaluator(maxSteps);
    // A test's code is a function written out, so this cannot run into the limit.
    const starter = new Evaluator(Infinity);
    this.functions = property.tests.map(({ code }) =>
      certain(starter.call(null, null, lowerProgram(code), []).result),
    );
  }

  /** One for each test; `null` while the property is not in force. It throws `BadInput` and `LimitReached`. */
  answersIn(state: State): readonly Answer[] | null {
    const { tests, needs } = this.property;
    const values = state.get(observed, state.main) ?? [];
    if (values.length < needs) return null;
    try {
      return tests.map((test, index) => {
        const start = this.evaluator.call(null, null, certain(this.functions[index]), values.slice(0, needs));
        return this.finish(test, start, state);
      });
    } catch (error) {
      if (!(error instanceof LimitReached)) throw error;
      throw new LimitReached(`the test of ${this.property.name} did not finish: ${error.message}`);
    }
  }

  private finish(test: StatedTest, start: Control, state: State): Answer {
    const readings = new Map<Handle, Value>();
    const passed = new Set<Control>();
    let control = start;
    while (control.result === undefined) {
      if (control.operation === spinning || passed.has(control)) this.refuse('never returns', test, control);
      if (passed.add(control).size > MOST_READINGS) {
        throw new LimitReached(
          `it used @ over ${grouped(MOST_READINGS)} times; look for a loop that never ends`,
        );
      }
      control =
        control instanceof PausedControl
          ? this.evaluator.advance(control)
          : this.evaluator.resume(control.frames, this.read(test, control, state, readings));
    }
    return { isTrue: isTruthy(control.result), readings };
  }

  private read(test: StatedTest, control: Control, state: State, readings: Map<Handle, Value>): Value {
    const { calculus } = this;
    const { operation, failure } = control;
    if (failure !== null) this.refuse(`raises error:${failure.kind}: ${failure.message}`, test, control);
    // A function that the program made has the calculus's own `deref` in it.
    if (operation !== contents && operation.name !== 'deref') {
      this.refuse(
        `uses ${operation.name}. A test is pure code, which reads with @ and no more`,
        test,
        control,
      );
    }
    const [target = null] = control.args;
    const value =
      target instanceof Handle
        ? blaming(`contents of ${calculus.name}`, () => calculus.contents?.(state, target))
        : undefined;
    if (value === undefined) {
      const shown = printValue(target, { maxLength: LONGEST_VALUE });
      this.refuse(`applies @ to ${shown}, which has no contents`, test, control);
    }
    readings.set(target as Handle, value);
    return value;
  }

  private refuse(problem: string, test: StatedTest, { site }: Control): never {
    const message = `The test of ${this.property.name} ${problem}.`;
    throw new BadInput({ message, position: site?.position ?? test.position });
  }
}
