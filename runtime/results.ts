import type { Position } from '../core/syntax/source.js';
import type { Work } from './scheduler/work.js';

export type RunOutcome =
  | { readonly status: 'done'; readonly text: string; readonly value: string }
  | {
      readonly status: 'error';
      readonly text: string;
      readonly message: string;
      readonly position?: Position;
    }
  | { readonly status: 'deadlock'; readonly text: string; readonly waiting: readonly Wait[] };

/** Some tasks that wait for ever at one place. */
export interface Wait {
  readonly tasks: number;
  readonly position?: Position;
}

/** Why a run has no outcome. */
export interface Stop {
  /** `limit` is a full heap, endless recursion and the like; `fault` is a worker that died. */
  readonly reason: 'time' | 'interrupted' | 'limit' | 'fault';
  /** A lower-case clause. */
  readonly message: string;
  readonly position?: Position;
}

export interface RunStats {
  /** From when every worker had compiled the program to the end of the run. */
  readonly ms: number;
  readonly workers: number;
  /** For each worker that lived to report it. */
  readonly work: readonly Readonly<Work>[];
  readonly collections: number;
  /** What the calculus counts, over all workers. */
  readonly counters: Readonly<Record<string, number>>;
}

/** One thing that a thread did in a recorded run, within an attempt or 0. `place` orders those of all workers. */
export type Sighting = { readonly place: number; readonly thread: number; readonly attempt: number } & (
  | { readonly type: 'result'; readonly op: string; readonly result: string }
  | { readonly type: 'start'; readonly id: number; readonly label?: string; readonly kind?: string }
  | { readonly type: 'begin'; readonly id: number }
  | { readonly type: 'abort'; readonly id: number }
);

export interface Recorded {
  readonly observes: readonly string[];
  readonly omitsAborted: boolean;
  readonly sightings: readonly Sighting[];
}

export type RunResult = {
  readonly lines: readonly string[];
  readonly stats: RunStats;
  /** `null` unless it was asked for, and every worker lived to report it. */
  readonly recorded: Recorded | null;
} & ({ readonly outcome: RunOutcome; readonly stop: null } | { readonly outcome: null; readonly stop: Stop });
