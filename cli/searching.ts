import { defaultLimits, type Progress, type SearchOptions } from '../explorer/options.js';
import { refuse } from '../reports/bad-input.js';
import { progressText } from '../reports/phrases.js';
import { interruption } from './interruption.js';
import { memoryGauge } from './memory.js';
import type { SearchFlags } from './options.js';
import { showStatus } from './terminal.js';

const quietMs = 300;

function showProgress(progress: Progress): void {
  if (progress.ms > quietMs) showStatus(`${progressText(progress)} (Ctrl-C stops)`);
}

function seedOf({ sample, seed }: SearchFlags): number | undefined {
  if (sample !== undefined) return seed ?? Math.floor(Math.random() * 2 ** 31);
  if (seed !== undefined) refuse('--seed is for --sample N; a full search makes no random choice.');
  return undefined;
}

/** The options as given, with progress, the memory gauge and Ctrl-C connected. */
export function searchOptionsOf(flags: SearchFlags): SearchOptions {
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
    memoryInUse: memoryGauge(maxMemory),
    onProgress: showProgress,
    signal: interruption(),
  };
}
