import type { Position, Source } from '../../core/syntax/source.js';
import type { NumberedLine } from '../machine/output.js';
import type { Recorded, Stop, Wait } from '../results.js';
import type { Work } from '../scheduler/work.js';

// What the pool and its workers say to each other. Within a run they talk through shared memory.

export interface ProgramText {
  readonly source: Source;
  readonly runtime: string;
  readonly set: Readonly<Record<string, string>>;
  readonly settings: readonly string[];
  readonly records: boolean;
}

export interface Job {
  /** `null` to run the last program again. */
  readonly program: ProgramText | null;
  readonly stress: boolean;
  readonly seed: number;
}

/** How the run ended, from the one worker that knows. */
export type Finding =
  | { readonly type: 'value'; readonly text: string }
  | { readonly type: 'error'; readonly kind: string; readonly message: string; readonly position?: Position }
  | { readonly type: 'stop'; readonly stop: Stop };

export interface Report {
  readonly finding: Finding | null;
  readonly waiting: readonly Wait[];
  readonly ms: number;
  readonly work: Work;
  readonly recorded: Recorded | null;
  readonly counts: readonly (readonly [string, number])[];
}

/** A worker sends its lines as it goes, and the last ones with its report. */
export interface WorkerMessage {
  readonly lines: readonly NumberedLine[];
  readonly report: Report | null;
}
