import { BadInput } from '../../../core/bad-input.js';

/** Trouble with the queue as a whole, which ends a campaign where a failed job would not. */
export class QueueFailure extends BadInput {
  constructor(message: string) {
    super({ message });
  }
}
