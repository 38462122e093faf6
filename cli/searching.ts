import { refuse } from '../core/bad-input.js';
import { runAtMost } from '../host/force.js';
import {
  type Budgeted,
  type BudgetOptions,
  budgeted,
  defaultLimits,
  type Progress,
} from '../workbench/limits.js';
import { decidedLines, progressText } from '../workbench/reports/phrases.js';
import { interruptionOfWork } from './interruption.js';
import { memoryInUse } from './memory.js';
import type { CalculusFlags, SearchFlags } from './options.js';
import { showStatus } from './terminal.js';

const quietMs = 300;

function showProgress(progress: Progress): void {
  if (progress.ms > quietMs)
    showStatus(...decidedLines(progress), `${progressText(progress)} (Ctrl-C stops)`);
}

function seedOf({ sample, seed }: SearchFlags): number | undefined {
  if (sample !== undefined) return seed ?? Math.floor(Math.random() * 2 ** 31);
  if (seed !== undefined) refuse('--seed is for --sample N; a full search makes no random choice.');
  return undefined;
}

/** The options as given, with progress, the memory gauge and Ctrl-C connected. */
export function searchOptionsOf(flags: SearchFlags & CalculusFlags): BudgetOptions {
  const { reduction, maxStates, maxMemory = defaultLimits.maxMemory, maxSteps, timeout, sample } = flags;
  if (reduction === 'audit' && sample !== undefined)
    refuse('An audit needs every state, so it cannot go with --sample.');
  return {
    reduction,
    maxStates: maxStates ?? defaultLimits.maxStates,
    maxMemory,
    maxSteps: maxSteps ?? defaultLimits.maxSteps,
    timeout,
    sample,
    seed: seedOf(flags),
    profile: flags.profile,
    memoryInUse,
    runAtMost,
    onProgress: showProgress,
    signal: interruptionOfWork(flags),
  };
}

/** Like `searchOptionsOf`, with one budget for all that the command does from now on. */
export function budgetedOptionsOf(flags: SearchFlags & CalculusFlags): Budgeted {
  return budgeted(searchOptionsOf(flags), true);
}
