import type { Rule } from '../../core/calculus/rule.js';
import type { TransactionEvent } from '../../core/transactions/events.js';
import type { Handle } from '../../core/values/handle.js';
import { printValue } from '../../core/values/print.js';
import type { Fit } from './observer.js';

/** A handle or a function prints as its kind alone, so a line does not say which one was read. */
const UNPRINTABLE = /#(?!\{)/;

/**
 * Follows an attempt for as long as it is plain: it only reads and writes refs, and the history says what each
 * read gives. It then does the same in every execution with that history, and only its place is open.
 *
 * - If it writes nothing, nobody can tell when it ran, so it may run as soon as its reads fit.
 * - If it writes all that it reads, nobody writes those refs between its begin and its commit. So it may as well
 *   begin just before it commits.
 */
export class PlainAttempt {
  hasCommitted = false;
  private readonly read = new Set<Handle>();
  private readonly written = new Set<Handle>();

  constructor(private readonly rules: readonly string[]) {}

  get isReadOnly(): boolean {
    return this.written.size === 0;
  }

  get writesAllItReads(): boolean {
    return [...this.read].every((ref) => this.written.has(ref));
  }

  /** Gives whether the attempt is still plain with this step. */
  add({ name }: Rule, { after, lines, isOrdered }: Fit): boolean {
    if (!this.rules.includes(name) || isOrdered || after.failure !== null) return false;
    for (const event of after.events as readonly TransactionEvent[]) {
      if (event.type === 'commit') this.hasCommitted = true;
      if (event.type === 'write') this.written.add(event.ref);
      if (event.type !== 'read') continue;
      if (lines === 0 || UNPRINTABLE.test(printValue(event.value))) return false;
      this.read.add(event.ref);
    }
    return true;
  }
}
