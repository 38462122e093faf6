import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Benchmark, Contender, Measurement, Result, Sample } from './benchmark.js';
import { isInstalled } from './process.js';
import { median } from './statistics.js';

/** A contender that takes longer is timed by its checked run alone. */
const LONG_RUN_MS = 5000;

interface Entrant {
  readonly contender: Contender;
  readonly directory: string;
  readonly samples: Sample[];
}

function missingCommand({ needs = [] }: Contender): string | undefined {
  return needs.find((command) => !isInstalled(command));
}

function runOnce({ contender, directory, samples }: Entrant, expected: string | undefined): void {
  const sample = contender.run(directory);
  if (expected !== undefined && sample.result !== expected) {
    throw new Error(`${contender.name} gave ${sample.result}, but the first contender gave ${expected}`);
  }
  samples.push(sample);
}

function medianCounts(samples: readonly Sample[]): Record<string, number> {
  const medianOf = (name: string): number => median(samples.flatMap(({ counts }) => counts?.[name] ?? []));
  const names = Object.keys(samples[0]?.counts ?? {});
  return Object.fromEntries(names.map((name) => [name, Math.round(medianOf(name))]));
}

function summarise({ contender, samples }: Entrant): Measurement {
  const times = samples.map(({ ms }) => Math.round(ms * 100) / 100);
  const peaks = samples.flatMap(({ peakMb }) => peakMb ?? []);
  return {
    contender: contender.name,
    runs: samples.length,
    medianMs: median(times),
    fastestMs: Math.min(...times),
    slowestMs: Math.max(...times),
    peakMb: peaks.length === 0 ? null : Math.round(Math.max(...peaks)),
    counts: medianCounts(samples),
  };
}

/** No time counts until all have given one result. Rounds take turns, so that a busy moment hits all alike. */
function race(entrants: readonly Entrant[], runs: number): Measurement[] {
  for (const entrant of entrants) {
    entrant.contender.prepare?.(entrant.directory);
    runOnce(entrant, entrants[0]?.samples[0]?.result);
  }
  const quick = entrants.filter(({ samples }) => samples.every(({ ms }) => ms < LONG_RUN_MS));
  for (let round = 1; round < runs; round++) {
    for (const entrant of quick) runOnce(entrant, entrant.samples[0]?.result);
  }
  return entrants.map(summarise);
}

export function measure(suite: string, { name, contenders }: Benchmark, runs: number): Result {
  const scratch = mkdtempSync(join(tmpdir(), 'interleave-bench-'));
  const skipped: Record<string, string> = {};
  const entrants: Entrant[] = [];
  for (const contender of contenders) {
    const missing = missingCommand(contender);
    if (missing !== undefined) skipped[contender.name] = `${missing} is not installed`;
    else entrants.push({ contender, directory: mkdtempSync(join(scratch, 'run-')), samples: [] });
  }
  try {
    const date = new Date().toISOString().slice(0, 10);
    return { suite, benchmark: name, date, measurements: race(entrants, runs), skipped };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
