import { parentPort, workerData } from 'node:worker_threads';
import { chain } from 'fp-ts/lib/Either.js';
import { certain } from '../../core/errors.js';
import { overseenBy } from '../../core/polling.js';
import { expandProgram } from '../../core/syntax/expand.js';
import { type Reading, readSource } from '../../core/syntax/reader.js';
import type { Runtime } from '../definition.js';
import { sealRegistries } from '../heap/registry.js';
import { type Linked, link } from '../machine/link.js';
import { takeLines } from '../machine/output.js';
import { execute } from './execute.js';
import { memoryGuard } from './memory-guard.js';
import type { Job, ProgramText, WorkerMessage } from './messages.js';

/** Every worker compiles the text for itself, since neither code nor operations can be sent. */
function load(
  { source, runtime: name, set, settings, records }: ProgramText,
  runtimes: readonly Runtime[],
): Linked {
  const runtime = certain(
    runtimes.find((candidate) => candidate.name === name),
    `a runtime named ${name}`,
  );
  const overrides = new Map(Object.entries(set));
  const expand = chain(({ forms }: Reading) => expandProgram(source, forms, runtime.syntax, { overrides }));
  const program = expand(readSource(source));
  if (program._tag === 'Left') throw new Error(program.left.message);
  return link(runtime.implement(new Set(settings)), program.right, records);
}

/** Makes this thread a worker of the pool that started it. */
export function serve(runtimes: readonly Runtime[]): void {
  const port = parentPort;
  if (port === null) throw new Error('only a worker thread can serve a pool');
  sealRegistries();
  const send = (message: WorkerMessage): void => port.postMessage(message);
  const guard = memoryGuard(workerData.workerMemory);
  const onTick = (): void => {
    const lines = takeLines();
    if (lines.length > 0) send({ lines, report: null });
    guard(0);
  };
  let linked: Linked | undefined;
  port.on('message', (job: Job) => {
    if (job.program !== null) linked = load(job.program, runtimes);
    const report = overseenBy(guard, () => execute(certain(linked, 'a program'), job, onTick));
    send({ lines: takeLines(), report });
  });
}
