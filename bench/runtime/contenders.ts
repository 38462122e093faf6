import type { Benchmark, Contender, Lookup, Sample } from '../harness/benchmark.js';
import { type Finished, interleave, projectPath, runProcess, sizeArguments } from '../harness/process.js';

export type Sizes = Readonly<Record<string, number>>;

interface Ran {
  readonly outcome: { readonly text: string };
  readonly stats: { readonly ms: number };
}

interface Sampled {
  readonly outcomes: readonly { readonly text: string }[];
  readonly stats: { readonly ms: number };
}

/** Every contender here times the work itself, without the start of its process. Paths start from this folder. */
function pathOf(file: string): string {
  return projectPath(`bench/runtime/${file}`);
}

/** `interleave run`, in a new process. `options` are its own, and `label` says what they are. */
export function runtime(
  file: string,
  sizes: Sizes,
  workers: number,
  label = '',
  options: readonly string[] = [],
): Contender {
  const program = [pathOf(file), ...sizeArguments(sizes), '--workers', String(workers), ...options];
  return {
    name: runtimeName(workers, label),
    run(directory) {
      const { output, peakMb } = runProcess(directory, interleave('run', ...program, '--json'));
      const { outcome, stats } = JSON.parse(output) as Ran;
      return { result: outcome.text, ms: stats.ms, peakMb };
    },
  };
}

export function onOneAndTwo(name: string, file: string, sizes: Sizes): Benchmark {
  return { name, contenders: [runtime(file, sizes, 1), runtime(file, sizes, 2)] };
}

/** The two give different results, so each is a benchmark of its own. */
export function onceAndTenTimes(name: string, file: string, sizesFor: (times: number) => Sizes): Benchmark[] {
  return [1, 10].map((times) => ({
    name: `${name}, memory ×${times}`,
    contenders: [runtime(file, sizesFor(times), 2)],
  }));
}

export function runtimeName(workers: number, label = ''): string {
  return `interleave ×${workers} ${label}`.trim();
}

/** One execution through the rules. A sampled search is never complete, so its exit status is 3. */
export function interpreter(file: string, sizes: Sizes): Contender {
  const limits = ['--sample', '1', '--seed', '1', '--max-steps', '100000000000'];
  return {
    name: 'interpreter',
    run(directory) {
      const command = interleave('explore', pathOf(file), ...sizeArguments(sizes), ...limits, '--json');
      const { output, peakMb } = runProcess(directory, command, [3]);
      const { outcomes, stats } = JSON.parse(output) as Sampled;
      return { result: outcomes[0]?.text ?? 'no outcome', ms: stats.ms, peakMb };
    },
  };
}

/** A peer takes its sizes as `name=value` arguments, and prints its milliseconds and then its result. */
function peerSample({ output, peakMb }: Finished): Sample {
  const [ms, ...result] = output.trimEnd().split('\n');
  return { result: result.join('\n'), ms: Number(ms), peakMb };
}

function peerArguments(sizes: Sizes): string[] {
  return Object.entries(sizes).map(([name, value]) => `${name}=${value}`);
}

export function javaScript(file: string, sizes: Sizes, name = 'plain JavaScript'): Contender {
  const command = [process.execPath, pathOf(file), ...peerArguments(sizes)];
  return { name, run: (directory) => peerSample(runProcess(directory, command)) };
}

export function go(files: string | readonly string[], sizes: Sizes, name = 'Go'): Contender {
  return {
    name,
    needs: ['go'],
    prepare(directory) {
      runProcess(directory, ['go', 'build', '-o', 'peer', ...[files].flat().map(pathOf)]);
    },
    run: (directory) => peerSample(runProcess(directory, ['./peer', ...peerArguments(sizes)])),
  };
}

/** How many times faster `fast` is than `slow`. */
export function speedUp(find: Lookup, benchmark: string, fast: string, slow: string): number {
  return find(benchmark, slow).medianMs / find(benchmark, fast).medianMs;
}
