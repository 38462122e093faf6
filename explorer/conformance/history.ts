// What the threads of one run saw. Reading the format needs zod, and is in read-history.ts.

export const FORMAT = 'interleave-history';
export const VERSION = 1;

/** One use of an operation. */
export interface Observation {
  /** `main/2` is the second thread that main started. */
  readonly thread: string;
  readonly op: string;
  /** As it prints. */
  readonly result: string;
  /** In the file, from 1. */
  readonly line: number;
}

export interface History {
  /** The names of the operations whose every use has a line. */
  readonly observes: readonly string[];
  /** Whether the uses in aborted attempts have lines. */
  readonly aborted: 'listed' | 'omitted';
  /** Those of one thread are in its order. The order of the rest is only a hint to the search. */
  readonly observations: readonly Observation[];
  /** `null` for a prefix. */
  readonly outcome: { readonly text: string; readonly line: number } | null;
}

export function historyText({ observes, aborted, observations, outcome }: History): string {
  const lines = [
    { format: FORMAT, version: VERSION, observes, aborted },
    ...observations.map(({ thread, op, result }) => ({ thread, op, result })),
    ...(outcome === null ? [] : [{ outcome: outcome.text }]),
  ];
  return lines.map((line) => `${JSON.stringify(line)}\n`).join('');
}
