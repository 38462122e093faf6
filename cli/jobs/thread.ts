// The entry of a thread that does jobs, one at a time.

import { parentPort, workerData } from 'node:worker_threads';
import { runAtMost } from '../../host/force.js';
import type { Job } from '../../workbench/campaign/jobs.js';
import { perform } from '../../workbench/campaign/perform.js';
import type { BudgetOptions } from '../../workbench/limits.js';
import { explainFailure } from '../failure.js';
import { loadCalculi } from '../loading.js';
import { memoryInUse } from '../memory.js';
import type { CalculusFlags } from '../options.js';
import type { Answer } from './answer.js';

let calculi: ReturnType<typeof loadCalculi> | undefined;

function connect(search: BudgetOptions): BudgetOptions {
  return { ...search, memoryInUse, runAtMost };
}

async function answerTo(job: Job): Promise<Answer> {
  try {
    calculi ??= loadCalculi(workerData as CalculusFlags);
    return { result: await perform(job, { calculi: await calculi, connect }) };
  } catch (error) {
    return { failure: explainFailure(error) };
  }
}

parentPort?.on('message', async (job: Job) => parentPort?.postMessage(await answerTo(job)));
