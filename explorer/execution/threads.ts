import type { Draft } from '../../core/calculus/draft.js';
import type { Rule } from '../../core/calculus/rule.js';
import type { Semantics } from '../../core/calculus/semantics.js';
import type { Show } from '../../core/calculus/story.js';
import { controls } from '../../core/calculus/table.js';
import { readBack, type Term } from '../../core/machine/readback.js';
import type { Position } from '../../core/syntax/source.js';
import type { Handle } from '../../core/values/handle.js';
import { blaming } from '../faults.js';
import { argumentsFor, isTried, type StoppedRule, stoppedRules, unfinishedThreads } from '../stepping.js';
import { creditedThread } from './trace-step.js';

export interface ThreadView {
  readonly name: string;
  /** The thread that it is a task of, if the calculus credits its steps to another. */
  readonly owner: string | null;
  /** `idle` cannot move, but makes no deadlock: an actor with no mail, say. */
  readonly status: 'enabled' | 'blocked' | 'idle' | 'finished';
  readonly term: Term;
  readonly position: Position | null;
  /** Its value, once it has finished. */
  readonly value: string | null;
  /** Why it cannot move, if a rule says: `waits for future-1 to finish`. */
  readonly waiting: string | null;
  /** The rules that are tried for it and do not apply. */
  readonly stopped: readonly StoppedRule[];
}

const NO_TERM: Term = { before: '', redex: '', after: '' };

function waitingOf(rules: readonly Rule[], state: Draft, key: Handle, show: Show): string | null {
  for (const rule of rules.filter((candidate) => isTried(candidate, state, key))) {
    const reason = blaming(`waiting of the rule ${rule.name}`, () =>
      rule.waiting?.(state, key, argumentsFor(rule, state, key), show),
    );
    if (reason !== undefined) return reason;
  }
  return null;
}

/** `moving` has the keys that have an enabled step. */
export function threadsOf(
  { calculus, rules }: Semantics,
  state: Draft,
  moving: ReadonlySet<Handle>,
  show: Show,
): ThreadView[] {
  const unfinished = new Set(unfinishedThreads(calculus, state));
  const statusOf = (key: Handle, hasValue: boolean): ThreadView['status'] => {
    if (moving.has(key)) return 'enabled';
    if (unfinished.has(key)) return 'blocked';
    return hasValue ? 'finished' : 'idle';
  };
  return [...new Set([...state.keys(controls), ...unfinished])].map((key) => {
    const control = state.get(controls, key);
    const owner = creditedThread(calculus, state, key);
    const status = statusOf(key, control?.result !== undefined);
    const stopped = stoppedRules(rules, state, key);
    const waiting = status === 'blocked' || status === 'idle' ? waitingOf(rules, state, key, show) : null;
    return {
      name: show(key),
      owner: owner === key ? null : show(owner),
      status,
      term: control === undefined ? NO_TERM : readBack(control, show),
      position: control?.site?.position ?? null,
      value: control?.result === undefined ? null : show(control.result),
      waiting,
      stopped,
    };
  });
}
