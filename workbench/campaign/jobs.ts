import { z } from 'zod';
import { reductions } from '../../explorer/options.js';
import { testStatuses } from '../reports/testing/results.js';

// The work of a campaign and its results, as plain data. Whatever comes off a queue is checked against these.

const count = z.int().nonnegative();
const limit = z.int().positive().optional();
const names = z.array(z.string()).readonly();
const countsByName = z.record(z.string(), count);

const limits = {
  reduction: z.enum(reductions).optional(),
  maxStates: limit,
  maxSteps: limit,
};

const plan = z.strictObject({
  calculus: z.string(),
  seed: z.int(),
  variants: names.optional(),
  properties: names.optional(),
  /** Compares outcomes with those under these variants, in place of judging theorems. */
  against: names.optional(),
  refines: z.boolean().optional(),
  ...limits,
});

/** `index` is the program's place in the campaign, and `theorem` a place in `Judge.theorems`. */
const breach = z.strictObject({ index: count, theorem: count, text: z.string() });

const tally = z.strictObject({
  programs: count,
  contended: count,
  /** The programs on which some theorem is undecided. */
  undecided: count,
  /** For each theorem, how many programs have each standing. */
  standings: z.array(z.strictObject({ held: count, broken: count, unmet: count, undecided: count })),
  /** For each rule, how often it fired, and in how many programs. */
  fired: countsByName,
  firedIn: countsByName,
  /** What audits have checked. */
  audited: z.strictObject({ states: count, claims: count }),
  /** The first program that broke a theorem, which is the last that was counted. */
  breach: breach.nullable(),
});

/** `warnings` are faults of the calculus that shrinking ran into. */
const shrunk = z.strictObject({ text: z.string(), warnings: names });

/** `index` is its place among the generated programs, if it is one. */
const specimen = z.strictObject({ index: count.nullable(), text: z.string() });

/** A program under the unchanged rules. `mutants` are the variants that could make a difference to it. */
const surveyed = specimen.extend({
  complete: z.boolean(),
  states: count,
  outcomes: z
    .array(z.strictObject({ text: z.string(), status: z.enum(['done', 'error', 'deadlock', 'livelock']) }))
    .readonly(),
  mutants: names,
});

const shown = { program: z.string(), explanation: z.string() };

/** What became of the rules without one premise. */
const fate = z.discriminatedUnion('status', [
  z.strictObject({
    status: z.literal('killed'),
    theorem: z.strictObject({ property: z.string(), source: z.string().nullable() }),
    ...shown,
  }),
  z.strictObject({ status: z.literal('differs'), ...shown }),
  z.strictObject({ status: z.literal('undefined'), explanation: z.string() }),
  z.strictObject({ status: z.literal('survived'), undecided: count }),
]);

const testResult = z.strictObject({
  file: z.string(),
  variants: names,
  status: z.enum(testStatuses),
  problems: z
    .array(z.strictObject({ file: z.string().optional(), line: count.nullable(), message: z.string() }))
    .readonly(),
  actual: z.strictObject({ variants: names, outcomes: names, holds: names, fails: names }).nullable(),
  ms: count,
});

export const jobSchema = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('batch'), plan, first: count, size: count }),
  z.strictObject({ kind: z.literal('shrink'), plan, breach }),
  z.strictObject({ kind: z.literal('survey'), plan, examples: names, first: count, size: count }),
  z.strictObject({
    kind: z.literal('mutant'),
    plan,
    variant: z.string(),
    programs: z.array(surveyed).readonly(),
  }),
  z.strictObject({
    kind: z.literal('test'),
    name: z.string(),
    text: z.string(),
    program: z.strictObject({
      lang: z.string().optional(),
      variants: names.optional(),
      set: z.record(z.string(), z.string()).optional(),
      fillsEmpty: z.boolean().optional(),
      spec: z.strictObject({ name: z.string(), text: z.string() }).optional(),
      records: names.optional(),
    }),
    search: z.strictObject({
      ...limits,
      maxMemory: limit,
      timeout: z.number().positive().optional(),
      sample: limit,
      seed: z.int().optional(),
    }),
  }),
]);

export const resultSchemas = {
  batch: tally,
  shrink: shrunk,
  survey: z.array(surveyed),
  mutant: fate,
  test: z.array(testResult).min(1),
};

export type Plan = z.infer<typeof plan>;
export type Breach = z.infer<typeof breach>;
export type Tally = z.infer<typeof tally>;
export type Shrunk = z.infer<typeof shrunk>;
export type Specimen = z.infer<typeof specimen>;
export type Surveyed = z.infer<typeof surveyed>;
export type Fate = z.infer<typeof fate>;
export type Job = z.infer<typeof jobSchema>;
export type JobOf<Kind extends Job['kind']> = Extract<Job, { kind: Kind }>;
export type ResultOf<Given extends Job> = z.infer<(typeof resultSchemas)[Given['kind']]>;

/** Somewhere to have jobs done: this thread, other threads, or a queue. */
export interface Executor {
  /** How many jobs to have under way, for no worker to be idle. */
  readonly width: number;
  /** Gives `null` if the campaign was stopped first. */
  run<Given extends Job>(job: Given): Promise<ResultOf<Given> | null>;
  close(): Promise<void>;
}
