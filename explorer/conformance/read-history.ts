import { z } from 'zod';
import { BadInput } from '../../core/bad-input.js';
import { operationsOf } from '../../core/calculus/rule.js';
import type { Model } from '../../core/model.js';
import { pollSometimes } from '../../core/polling.js';
import { didYouMean } from '../../core/suggest.js';
import { FORMAT, type History, type Observation, VERSION } from './history.js';

const printed = z.string('must be a string with the value as it prints, such as "1"');

const headerSchema = z.strictObject({
  format: z.literal(FORMAT),
  version: z.literal(VERSION, `must be ${VERSION}, the version that this interleave reads`),
  observes: z.array(z.string('must be the name of an operation'), 'must be a list of operations'),
  aborted: z.enum(['listed', 'omitted'], 'must be "listed" or "omitted"').default('listed'),
});

const threadName = 'must be the name of a thread, such as "main" or "main/2"';

const observationSchema = z.strictObject({
  thread: z.string(threadName).regex(/^main(\/.+)?$/s, threadName),
  op: z.string('must be the name of an operation'),
  result: printed,
});

const outcomeSchema = z.strictObject({ outcome: printed });

/** A line of the file that is not blank. */
class Line {
  private readonly fields: object;

  constructor(
    private readonly file: string,
    readonly number: number,
    text: string,
  ) {
    pollSometimes();
    let json: unknown;
    try {
      json = JSON.parse(text);
    } catch {
      this.refuse('This is not JSON. A history has one whole JSON object on each line.');
    }
    if (typeof json !== 'object' || json === null || Array.isArray(json)) {
      this.refuse('This is not a JSON object. A history has one on each line.');
    }
    this.fields = json;
  }

  fits(schema: z.ZodType): boolean {
    return schema.safeParse(this.fields).success;
  }

  has(field: string): boolean {
    return field in this.fields;
  }

  as<Schema extends z.ZodObject>(schema: Schema): z.output<Schema> {
    const parsed = schema.safeParse(this.fields);
    if (parsed.success) return parsed.data;
    const { issues } = parsed.error;
    const known = Object.keys(schema.shape);
    const [unknown] = issues.flatMap((issue) => (issue.code === 'unrecognized_keys' ? issue.keys : []));
    if (unknown !== undefined && !issues.some(({ path }) => path[0] === 'version')) {
      this.refuse(`There is no field "${unknown}" here, only ${known.join(', ')}.`);
    }
    return this.refuse(`"${z.core.toDotPath(issues[0]?.path ?? [])}" ${issues[0]?.message}.`);
  }

  refuse(problem: string): never {
    throw new BadInput({ message: `In ${this.file}, line ${this.number}: ${problem}` });
  }
}

function readHeader(line: Line, { semantics, program }: Model): z.output<typeof headerSchema> {
  if (!line.fits(z.object({ format: z.literal(FORMAT) }))) {
    line.refuse(
      `A history starts with {"format":"${FORMAT}",…}. interleave run FILE --history OUT saves one.`,
    );
  }
  const header = line.as(headerSchema);
  const ruled = [...semantics.rules, ...semantics.calculus.rules].flatMap(operationsOf);
  const names = [...ruled.map(({ name }) => name), ...program.operations.keys()];
  for (const name of header.observes.filter((observed) => !names.includes(observed))) {
    line.refuse(`${semantics.calculus.name} has no operation ${name}.${didYouMean(name, names)}`);
  }
  return header;
}

/** It throws `BadInput`, with the number of the line. `file` is what messages call the text. */
export function readHistory(text: string, file: string, model: Model): History {
  const lines = text
    .split(/\r\n?|\n/)
    .map((line, index) => ({ line: line.trim(), number: index + 1 }))
    .filter(({ line }) => line !== '');
  const [first, ...rest] = lines;
  if (first === undefined) throw new BadInput({ message: `There is no history in ${file}: it is empty.` });
  const { observes, aborted } = readHeader(new Line(file, first.number, first.line), model);
  const observations: Observation[] = [];
  let outcome: History['outcome'] = null;
  for (const { number, line: json } of rest) {
    const line = new Line(file, number, json);
    if (outcome !== null) line.refuse(`Nothing may follow the outcome, which is on line ${outcome.line}.`);
    if (line.has('outcome')) {
      outcome = { text: line.as(outcomeSchema).outcome, line: number };
      if (outcome.text === 'livelock') line.refuse('A run that does not end has no outcome line.');
      continue;
    }
    const observation = line.as(observationSchema);
    if (!observes.includes(observation.op)) line.refuse(`"observes" does not list ${observation.op}.`);
    observations.push({ ...observation, line: number });
  }
  return { observes, aborted, observations, outcome };
}
