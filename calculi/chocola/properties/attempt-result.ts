import {
  allocated,
  atLine,
  type Explanation,
  type Handle,
  type PartialRun,
  printValue,
  type Show,
  type State,
  type Story,
  type Value,
  Vector,
} from '../../../core/index.js';
import { mainActor } from '../rules/actors.js';
import { read } from '../rules/memory.js';
import { contextOf } from '../rules/tasks.js';
import { heap, inboxes } from '../state.js';
import { attemptName, taskName } from './names.js';

/** One part of what an attempt has come to. Its values are a multiset. */
type Aspect =
  | { readonly kind: 'value' | 'spawns' | 'become'; readonly values: readonly Value[] }
  | { readonly kind: 'ref'; readonly ref: Handle; readonly values: readonly Value[] }
  /** Each value is a receiver and a message. */
  | { readonly kind: 'messages'; readonly values: readonly Value[] };

function messagesSent(start: State, end: State): Value[] {
  return end.keys(inboxes).flatMap((actor) => {
    const added = end
      .need(inboxes, actor)
      .messages.flat()
      .slice(start.get(inboxes, actor)?.messages.flat().length);
    return added.map(({ values }) => Vector.from([actor, ...values]));
  });
}

/** In `end` the owner is at the end of its body. Results from one start have their aspects in one order. */
export function resultOf(start: State, end: State, owner: Handle): Aspect[] {
  const { spawned, become } = contextOf(end, owner).effects;
  const refs = start.keys(heap).map((ref): Aspect => {
    const reading = end.use(read)(end, owner, ref);
    return { kind: 'ref', ref, values: reading === undefined ? [] : [reading.value] };
  });
  return [
    { kind: 'value', values: end.control(owner).args.slice(0, 1) },
    ...refs,
    { kind: 'messages', values: messagesSent(start, end) },
    { kind: 'spawns', values: spawned.map(([, { memory }]) => Vector.from(memory)) },
    { kind: 'become', values: become === null ? [] : [Vector.from(become.memory)] },
  ];
}

/** The first aspect in which two results differ, with all functions alike, and all new handles of a kind. */
export function firstDifference(
  start: State,
  first: readonly Aspect[],
  second: readonly Aspect[],
): readonly [Aspect, Aspect] | undefined {
  const numbers = new Map<Handle, number>();
  function handle(shown: Handle): string {
    if (!start.has(allocated, shown) && shown !== mainActor(start)) return `#${shown.kind}`;
    numbers.set(shown, numbers.get(shown) ?? numbers.size);
    return `#${numbers.get(shown)}`;
  }
  const textOf = ({ values }: Aspect): string =>
    values
      .map((value) => printValue(value, { handle }))
      .sort()
      .join('\n');
  for (const [index, aspect] of first.entries()) {
    const other = second[index];
    if (other !== undefined && textOf(aspect) !== textOf(other)) return [aspect, other];
  }
  return undefined;
}

const LONGEST_SCHEDULE = 10;

/** Two runs of one attempt, and the aspect in which their results differ. */
export interface Disagreement {
  readonly attempt: Handle;
  readonly aspects: readonly [Aspect, Aspect];
  readonly runs: readonly [PartialRun, PartialRun];
}

function describe(aspect: Aspect, show: Show): string {
  const values = aspect.values.map(show).join(', ');
  switch (aspect.kind) {
    case 'value':
      return `the value ${values}`;
    case 'ref':
      return `${show(aspect.ref)} = ${values}`;
    case 'messages':
      return values === '' ? 'no message sent' : `the messages ${values} sent, each shown after its receiver`;
    case 'spawns':
      return values === '' ? 'no actor spawned' : `actors spawned with the memory ${values}`;
    case 'become':
      return values === '' ? 'no become' : `a become with the memory ${values}`;
  }
}

/** Where a run parts from the other: `where the two runs part, it takes main: fork, fork; new-future-1: deref`. */
function scheduleOf({ steps }: PartialRun, other: PartialRun, story: Story): string {
  const common = steps.findIndex(
    ({ thread, rule }, index) => thread !== other.steps[index]?.thread || rule !== other.steps[index].rule,
  );
  if (common < 0) return 'it takes the same rules as the other, with its own choices';
  const shown = steps.slice(common, common + LONGEST_SCHEDULE);
  const parts = shown.map(({ thread, rule }, index) =>
    shown[index - 1]?.thread === thread ? `, ${rule}` : `; ${taskName(story, thread)}: ${rule}`,
  );
  const rest = common + shown.length < steps.length ? '; …' : '';
  return `where the two runs part, it takes ${parts.join('').slice(2)}${rest}`;
}

export function explainDisagreement({ attempt, aspects, runs }: Disagreement, story: Story): Explanation {
  const [first, second] = aspects.map((aspect) => describe(aspect, story.show));
  const name = attemptName(story, attempt);
  const last = story.steps.at(-1);
  return {
    anomaly: 'indeterminate transaction',
    summary:
      `Indeterminate transaction: even if nothing else runs, ${name}${atLine(last)} can reach the end of its body ` +
      `with ${first}, or with ${second}.`,
    evidence: [
      { text: `${name} began`, step: last },
      { text: `one run ends with ${first}; ${scheduleOf(runs[0], runs[1], story)}` },
      { text: `another ends with ${second}; ${scheduleOf(runs[1], runs[0], story)}` },
    ],
  };
}
