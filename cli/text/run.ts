import { formatDiagnostic } from '../../core/syntax/diagnostic.js';
import { counted, duration, grouped } from '../../core/wording.js';
import type { RunResult } from '../../workbench/running/run-report.js';
import type { TimingReport } from '../../workbench/running/timing.js';
import { columns } from './layout.js';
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

const MOST_OUTCOMES_SHOWN = 3;
const LONGEST_OUTCOME = 100;

function milliseconds(ms: number): string {
  return `${ms < 100 ? ms.toFixed(1) : grouped(Math.round(ms))} ms`;
}

export function timingLines({ rows, outcomes, cut }: TimingReport, style: Style): string[] {
  const shown = outcomes
    .slice(0, MOST_OUTCOMES_SHOWN)
    .map(({ text }) =>
      style.strong(text.length > LONGEST_OUTCOME ? `${text.slice(0, LONGEST_OUTCOME)}…` : text),
    );
  if (outcomes.length > shown.length)
    shown.push(`and ${counted(outcomes.length - shown.length, 'other outcome')}`);
  const cells = rows.map(({ workers, ms, medianMs, speedUp }) => [
    String(workers),
    grouped(ms.length),
    ...[medianMs, Math.min(...ms), Math.max(...ms)].map(milliseconds),
    speedUp.toFixed(2),
  ]);
  const heading = ['workers', 'runs', 'median', 'fastest', 'slowest', 'speed-up'];
  return [
    ...shown,
    ...(rows.length === 0 ? [] : columns([heading, ...cells])),
    ...(cut === null ? [] : [style.doubtful(`Not all runs were made: ${cut.message}.`)]),
  ];
}
