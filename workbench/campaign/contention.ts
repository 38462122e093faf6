import type { Access, Calculus } from '../../core/calculus/calculus.js';
import { asName, compareHandles } from '../../core/calculus/name.js';
import { allocated, controls } from '../../core/calculus/table.js';
import { LimitReached } from '../../core/errors.js';
import type { Model } from '../../core/model.js';
import { Handle } from '../../core/values/handle.js';
import { Execution, type TraceStep } from '../../explorer/execution/execution.js';
import { creditedThread } from '../../explorer/execution/trace-step.js';
import { blaming } from '../../explorer/faults.js';
import { randomNumbers } from '../../explorer/search/random.js';
import { argumentsFor, triedRules } from '../../explorer/stepping.js';

const LONGEST_SCHEDULE = 400;
const RANDOM_SCHEDULES = 3;

type Scheduler = (execution: Execution) => TraceStep | undefined;

/** `label` names the access in every schedule: the thread's third write to this object, say. */
interface Occurrence {
  readonly label: string;
  readonly thread: Handle;
  readonly isWrite: boolean;
}

/** The first or the last of the enabled steps, without working out the others. */
function outermostStep(execution: Execution, end: 0 | -1): TraceStep | undefined {
  const tried = triedRules(execution.state).sort((left, right) => compareHandles(left.key, right.key));
  for (const { key, rule } of end === 0 ? tried : tried.reverse()) {
    const step = execution.stepsOf(key, rule).at(end);
    if (step !== undefined) return step;
  }
  return undefined;
}

/** The oldest thread first, the youngest first, and a few at random. */
function schedulers(): Scheduler[] {
  const random = randomNumbers(0, 0);
  const atRandom: Scheduler = (execution) => {
    const enabled = execution.enabled();
    return enabled.length === 0 ? undefined : enabled[Math.floor(random() * enabled.length)];
  };
  return [
    (it) => outermostStep(it, 0),
    (it) => outermostStep(it, -1),
    ...Array(RANDOM_SCHEDULES).fill(atRandom),
  ];
}

/** The same text for a handle in every schedule. */
function pathOf(handle: Handle | null): string {
  if (handle === null) return '';
  const { creator, kind, number, partner } = asName(handle);
  return `${pathOf(creator)}/${kind}(${number ?? pathOf(partner)})`;
}

function accessesOf(calculus: Calculus, { key, rule, before, after }: TraceStep['transition']): Access[] {
  const { accesses } = calculus;
  if (accesses !== undefined) {
    return blaming(`accesses of ${calculus.name}`, () => after.events.flatMap((event) => accesses(event)));
  }
  const read = argumentsFor(rule, before, key).filter((value) => value instanceof Handle);
  const written = after.writes().filter(({ table }) => table !== controls && table !== allocated);
  return [
    ...read.map((object) => ({ object, isWrite: false })),
    ...written.filter((write) => write.key !== key).map((write) => ({ object: write.key, isWrite: true })),
  ];
}

/** For each object, its accesses in the order of one schedule. */
function accessesAlong(model: Model, scheduler: Scheduler, maxSteps?: number): Occurrence[][] {
  const { calculus } = model.semantics;
  const execution = Execution.start(model, { maxSteps });
  const byObject = new Map<Handle, Occurrence[]>();
  while (execution.steps.length < LONGEST_SCHEDULE) {
    const step = scheduler(execution);
    if (step === undefined) break;
    const { transition } = execution.take(step);
    const thread = creditedThread(calculus, transition.before, transition.key);
    for (const { object, isWrite } of accessesOf(calculus, transition)) {
      const earlier = byObject.get(object) ?? [];
      const alike = earlier.filter((other) => other.thread === thread && other.isWrite === isWrite);
      const label = `${pathOf(thread)} ${isWrite ? 'writes' : 'reads'} ${pathOf(object)} ${alike.length}`;
      byObject.set(object, [...earlier, { label, thread, isWrite }]);
    }
  }
  return [...byObject.values()];
}

function conflictingPairs(occurrences: readonly Occurrence[]): [earlier: string, later: string][] {
  return occurrences.flatMap((first, at) =>
    occurrences
      .slice(at + 1)
      .filter((second) => first.thread !== second.thread && (first.isWrite || second.isWrite))
      .map((second): [string, string] => [first.label, second.label]),
  );
}

/**
 * Whether two threads use one object, at least one of them writing, in either order. Both orders have to
 * show in a handful of schedules, so a rare race can be missed, but threads that take turns never count.
 */
export function isContended(model: Model, maxSteps?: number): boolean {
  const seen = new Set<string>();
  try {
    for (const scheduler of schedulers()) {
      for (const [first, second] of accessesAlong(model, scheduler, maxSteps).flatMap(conflictingPairs)) {
        if (seen.has(`${second} before ${first}`)) return true;
        seen.add(`${first} before ${second}`);
      }
    }
  } catch (error) {
    if (!(error instanceof LimitReached)) throw error;
  }
  return false;
}
