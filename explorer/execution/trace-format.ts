import { type Either, left, right, tryCatch } from 'fp-ts/lib/Either.js';
import { z } from 'zod';
import type { InputError } from '../../core/errors.js';

export const FORMAT = 'interleave-trace';
export const VERSION = 1;

const count = z.int().nonnegative();

/** Strict, since a field that nobody checks would seem to have been confirmed. */
const stepSchema = z.strictObject({
  /** The id of the thread or other key, such as `future-1`. */
  thread: z.string(),
  rule: z.string(),
  /** 0 when left out. */
  choice: count.optional(),
  /** The ranks of the handles that the step makes, when they are not in the order of their making. */
  ranks: z.array(count).optional(),
});

export const runSchema = z.object({
  startRanks: z.array(count).optional(),
  steps: z.array(stepSchema),
  /** `from` is the number, from 1, of the first step that repeats. */
  loop: z.object({ from: z.int().positive(), livelock: z.boolean() }).nullable(),
  /** `null` for an execution that can go on. */
  outcome: z.string().nullable(),
});

const sourceSchema = z.object({ name: z.string(), text: z.string() });

const traceSchema = z.object({
  format: z.literal(FORMAT),
  version: z.literal(VERSION),
  source: sourceSchema,
  /** The file that the properties come from, if not the program's own. */
  spec: sourceSchema.optional(),
  calculus: z.string(),
  variants: z.array(z.string()),
  set: z.record(z.string(), z.string()),
  property: z.string().nullable(),
  ...runSchema.shape,
  /** For the two kinds of determinacy, an execution with another outcome. */
  other: runSchema.optional(),
});

export type SavedStep = z.infer<typeof stepSchema>;
export type SavedRun = z.infer<typeof runSchema>;
export type SavedTrace = z.infer<typeof traceSchema>;

export function parseTrace(jsonText: string): Either<InputError, SavedTrace> {
  const json = tryCatch(
    (): unknown => JSON.parse(jsonText.replace(/^\ufeff/, '')),
    () => ({ message: 'This is not a saved trace: it is not JSON, or it is cut short.' }),
  );
  if (json._tag === 'Left') return json;
  const header = z
    .object({ format: z.literal(FORMAT), version: z.unknown().optional() })
    .safeParse(json.right);
  if (!header.success) {
    const advice = 'Save one with interleave trace FILE -o TRACE.json.';
    return left({ message: `This is not a saved trace: it has no "format": "${FORMAT}". ${advice}` });
  }
  const { version } = header.data;
  if (typeof version === 'number' && version > VERSION) {
    const problem = `This trace is in version ${version} of the format, and this interleave reads version ${VERSION}.`;
    return left({ message: `${problem} Replay it with a newer interleave.` });
  }
  const parsed = traceSchema.safeParse(json.right);
  if (parsed.success) return right(parsed.data);
  const [issue] = parsed.error.issues;
  const problem =
    issue?.code === 'unrecognized_keys'
      ? `a step has no field "${issue.keys[0]}", only ${Object.keys(stepSchema.shape).join(', ')}`
      : issue?.message;
  return left({ message: `The trace is malformed at ${z.core.toDotPath(issue?.path ?? [])}: ${problem}.` });
}
