import { z } from 'zod';
import { runSchema } from '../../explorer/execution/trace-format.js';
import { reductions } from '../../explorer/options.js';
import { cutReasons } from '../../explorer/results.js';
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

const outcome = z.strictObject({
  text: z.string(),
  status: z.enum(['done', 'error', 'deadlock', 'livelock']),
});

/** A program under the unchanged rules. `mutants` are the variants that could make a difference to it. */
const surveyed = specimen.extend({
  complete: z.boolean(),
  states: count,
  outcomes: z.array(outcome).readonly(),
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

const modelOptions = z.strictObject({
  lang: z.string().optional(),
  variants: names.optional(),
  set: z.record(z.string(), z.string()).optional(),
});

const searchOptions = z.strictObject({ ...limits, maxMemory: limit, seed: z.int().optional() });

/** Some of the random schedules of a sample. */
const batch = z.strictObject({ index: count, size: count });

const cut = z.strictObject({ reason: z.enum(cutReasons), message: z.string() });

/** One execution or two, or why they could not be worked out. */
const executions = z
  .strictObject({ run: runSchema, other: runSchema.nullable() })
  .or(z.strictObject({ cut }));

const raised = z.strictObject({
  outcome: z.string(),
  message: z.string(),
  place: z.strictObject({ line: count, column: count, start: count, end: count }).nullable(),
});

/** What a batch need not report. */
const known = z.strictObject({ outcomes: names, errors: z.array(raised).readonly() });

const batchFindings = z.strictObject({
  outcomes: z.array(outcome.extend({ shown: executions.nullable() })),
  errors: z.array(raised.extend({ shown: executions })),
  decided: z.array(z.strictObject({ name: z.string(), shown: executions })),
  /** The schedules that were given up, for each property or for the search of outcomes. */
  unended: z.array(z.strictObject({ name: z.string().nullable(), count, steps: count })),
  /** The limit that ended the batch early. */
  stop: cut.nullable(),
  states: count,
  transitions: count,
  fired: countsByName,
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
    program: modelOptions.extend({
      fillsEmpty: z.boolean().optional(),
      spec: z.strictObject({ name: z.string(), text: z.string() }).optional(),
      records: names.optional(),
    }),
    search: searchOptions.extend({ timeout: z.number().positive().optional(), sample: limit }),
  }),
  z.strictObject({
    kind: z.literal('sample'),
    name: z.string(),
    text: z.string(),
    program: modelOptions,
    search: searchOptions,
    properties: names.optional(),
    until: z.strictObject({ text: z.string().optional() }).optional(),
    known,
    batch,
  }),
]);

export const resultSchemas = {
  batch: tally,
  shrink: shrunk,
  survey: z.array(surveyed),
  mutant: fate,
  test: z.array(testResult).min(1),
  sample: batchFindings,
};

export type Plan = z.infer<typeof plan>;
export type Breach = z.infer<typeof breach>;
export type Tally = z.infer<typeof tally>;
export type Shrunk = z.infer<typeof shrunk>;
export type Specimen = z.infer<typeof specimen>;
export type Surveyed = z.infer<typeof surveyed>;
export type Fate = z.infer<typeof fate>;
export type Batch = z.infer<typeof batch>;
export type Known = z.infer<typeof known>;
export type Shown = z.infer<typeof executions>;
export type BatchFindings = z.infer<typeof batchFindings>;
export type SampledError = BatchFindings['errors'][number];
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
