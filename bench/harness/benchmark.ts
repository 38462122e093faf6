/** One execution of a contender. */
export interface Sample {
  /** What it computed. All the contenders of a benchmark must give the same text. */
  readonly result: string;
  readonly ms: number;
  /** `null` where GNU time is not installed. */
  readonly peakMb: number | null;
  /** Counts worth showing beside the time, such as `states`. */
  readonly counts?: Readonly<Record<string, number>>;
}

export interface Contender {
  readonly name: string;
  /** It is skipped unless these commands are installed. */
  readonly needs?: readonly string[];
  /** Work that is not timed, such as compiling. `directory` is this contender's own, and starts empty. */
  prepare?(directory: string): void;
  run(directory: string): Sample;
}

/** Contenders that do the same work, side by side. Ratios are given against the first. */
export interface Benchmark {
  /** Such as `chocola/counter-8`. */
  readonly name: string;
  readonly contenders: readonly Contender[];
}

export interface Measurement {
  readonly contender: string;
  readonly runs: number;
  readonly medianMs: number;
  readonly fastestMs: number;
  readonly slowestMs: number;
  readonly peakMb: number | null;
  readonly counts: Readonly<Record<string, number>>;
}

export interface Result {
  readonly suite: string;
  readonly benchmark: string;
  readonly date: string;
  readonly measurements: readonly Measurement[];
  /** Each contender that did not run, with the reason. */
  readonly skipped: Readonly<Record<string, string>>;
}

/** Looks up a measurement of the suite. It throws if there is none, and the target is then not measured. */
export type Lookup = (benchmark: string, contender: string) => Measurement;

export interface Target {
  /** Says what the figure is: `Spin's time over ours, counter of 8`. */
  readonly figure: string;
  /** Without one, the figure only helps to read another. */
  readonly bound?: { readonly atLeast: number } | { readonly atMost: number };
  /** What the calculus's paper reports for the same figure. */
  readonly paper?: string;
  /** `Infinity` if the work did not finish. */
  measure(find: Lookup): number;
  /** Words to stand beside the figure. */
  aside?(find: Lookup): string;
}

/** One comparison over many benchmarks, of which the README shows the median, the worst and the best. */
export interface Headline {
  readonly figure: string;
  /** Our time over the other's, or NaN for a benchmark that does not count. */
  ratioIn(result: Result): number;
}

export interface Suite {
  readonly name: string;
  /** With `isQuick`, the same benchmarks at their smallest sizes, which only shows that they work. */
  benchmarks(isQuick: boolean): readonly Benchmark[];
  readonly targets: readonly Target[];
}
