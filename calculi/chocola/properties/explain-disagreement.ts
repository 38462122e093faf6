import type { PartialRun } from '../../../core/calculus/property.js';
import { atLine, type Explanation, type Show, type Story } from '../../../core/calculus/story.js';
import type { Handle } from '../../../core/values/handle.js';
import type { Aspect } from './attempt-result.js';
import { attemptName, taskName } from './names.js';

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
