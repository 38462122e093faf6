import { formatDiagnostic } from '../../core/syntax/diagnostic.js';
import { counted, duration } from '../../core/wording.js';
import type { RunResult } from '../../workbench/running/run-report.js';
import type { Style } from './style.js';

const MOST_WAITS_SHOWN = 10;

/** For standard error: where an error was raised, where tasks wait, or why the run was cut short. */
export function runDiagnostics({ outcome, stop }: RunResult): string[] {
  if (outcome === null) {
    const lead = stop.position === undefined ? 'interleave: ' : '';
    return [lead + formatDiagnostic({ ...stop, message: `The run did not finish: ${stop.message}.` })];
  }
  if (outcome.status === 'done') return [];
  if (outcome.status === 'error') return [formatDiagnostic(outcome)];
  return outcome.waiting.slice(0, MOST_WAITS_SHOWN).map(({ tasks, position }) => {
    const wait = `${counted(tasks, 'task waits', 'tasks wait')} for ever`;
    return formatDiagnostic({ message: position === undefined ? wait : `${wait} here`, position });
  });
}

/** The printed lines have been shown already. */
export function runLines({ outcome, stats }: RunResult, seed: number | null, style: Style): string[] {
  const cost = `${duration(stats.ms)} on ${counted(stats.workers, 'worker')}`;
  const summary = style.faint(seed === null ? cost : `${cost}, seed ${seed}`);
  if (outcome === null) return [summary];
  return [outcome.status === 'done' ? style.strong(outcome.value) : style.bad(outcome.text), summary];
}
