import { BadInput } from '../../core/bad-input.js';
import type { Job, ResultOf } from '../../workbench/campaign/jobs.js';
import { type Failure, RelayedFailure } from '../failure.js';
import { Status } from '../status.js';

/** What comes back from the thread or the machine that did a job. */
export type Answer<Given extends Job = Job> =
  { readonly result: ResultOf<Given> } | { readonly failure: Failure };

/** A job that has no answer, since whatever took it died, time after time. The other jobs' answers stand. */
export class JobGivenUp extends RelayedFailure {
  constructor(readonly reason: string) {
    super({ text: `interleave: A job was given up: ${reason}.`, status: Status.inconclusive });
  }
}

export function resultIn<Given extends Job>(answer: Answer<Given> | null): ResultOf<Given> | null {
  if (answer === null) return null;
  if ('failure' in answer) throw new RelayedFailure(answer.failure);
  return answer.result;
}

/** Trouble with the queue as a whole, which ends a campaign where a failed job would not. */
export class QueueFailure extends BadInput {
  constructor(message: string) {
    super({ message });
  }
}
