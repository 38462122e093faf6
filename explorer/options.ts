export interface Decided {
  readonly name: string;
  readonly verdict: 'holds' | 'fails';
}

/** How far a search has come. */
export interface Progress {
  /** `outcomes`, or the name of the property that is being checked. */
  readonly subject: string;
  readonly states: number;
  /** The states that are found but not yet expanded. */
  readonly waiting: number;
  readonly transitions: number;
  /** The schedules done so far, when sampling. */
  readonly samples: number;
  readonly outcomes: number;
  readonly ms: number;
  /** In a check, the verdicts so far, in the order in which they were reached. */
  readonly decided?: readonly Decided[];
}

export const reductions = ['partial-order', 'none', 'audit'] as const;

export type Reduction = (typeof reductions)[number];

export interface SearchOptions {
  /**
   * `none` follows every step in every state. So does `audit`, which also checks in each of them that the
   * steps that `partial-order` would take lose nothing, and says so in the result's `audit`.
   */
  readonly reduction?: Reduction;
  /** For each search; 20 million by default. */
  readonly maxStates?: number;
  /** In megabytes; 2,048 by default. */
  readonly maxMemory?: number;
  /** In seconds, for all the searches together and for explaining what they find; none by default. */
  readonly timeout?: number;
  /** The most base steps that a thread may take between two operations; 100 million by default. */
  readonly maxSteps?: number;
  /** Follows this many random schedules in place of a full search. */
  readonly sample?: number;
  readonly seed?: number;
  /** Adds `profile` to the result of `explore` or `check`, which says why the search is as large as it is. */
  readonly profile?: boolean;
  /**
   * The megabytes in use, or `Infinity` if `wanted` more cannot be had. Past `room` the work is cut short,
   * so only then is it worth leaving out the garbage.
   */
  readonly memoryInUse?: (room: number, wanted: number) => number;
  /** Called about twenty times a second. */
  readonly onProgress?: (progress: Progress) => void;
  /** Once aborted, the search ends with what it has found. */
  readonly signal?: { readonly aborted: boolean };
}

export const defaultLimits = { maxStates: 20_000_000, maxMemory: 2048, maxSteps: 100_000_000 } as const;
