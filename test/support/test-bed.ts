import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, type Plugin } from 'esbuild';
import type { Calculus } from '../../core/calculus/calculus.js';
import { type Model, type ModelOptions, modelOf } from '../../core/model.js';
import { readExpectations } from '../../core/syntax/expectations.js';
import { sourceOf } from '../../core/syntax/source.js';
import { Pool, type PoolOptions, type RunOptions } from '../../runtime/pool/pool.js';
import type { RunResult } from '../../runtime/results.js';

const root = fileURLToPath(new URL('../..', import.meta.url));

/** A change to one source file, to show that a test notices it. */
export interface PlantedFault {
  /** From the root of the project. */
  readonly file: string;
  readonly find: string;
  readonly replace: string;
}

function planting({ file, find, replace }: PlantedFault): Plugin {
  const faulty = join(root, file);
  const text = readFileSync(faulty, 'utf8');
  if (!text.includes(find)) throw new Error(`${file} does not contain ${find}`);
  const contents = text.replace(find, () => replace);
  return {
    name: 'planted fault',
    setup(bundler) {
      bundler.onLoad({ filter: /\.ts$/ }, ({ path }) =>
        path === faulty ? { contents, loader: 'ts' } : null,
      );
    },
  };
}

/** Runs programs from a test, on workers that are bundled from the source. Close it in `afterAll`. */
export class TestBed {
  private readonly folder = mkdtempSync(join(tmpdir(), 'interleave-'));
  private readonly script = join(this.folder, 'worker.mjs');
  private readonly pools = new Map<string, Pool>();
  private readonly bundled: Promise<unknown>;

  constructor(
    private readonly calculi: readonly Calculus[],
    fault?: PlantedFault,
  ) {
    this.bundled = build({
      entryPoints: [join(root, 'worker.ts')],
      outfile: this.script,
      bundle: true,
      format: 'esm',
      platform: 'node',
      plugins: fault === undefined ? [] : [planting(fault)],
    });
  }

  /** A text without `#lang` is in the first calculus. */
  model(text: string, options: ModelOptions = {}): Model {
    const lang = /^#lang/m.test(text) ? undefined : this.calculi[0]?.name;
    const model = modelOf(sourceOf(text, 'test.ilv'), this.calculi, { lang, ...options });
    if (model._tag === 'Left') throw new Error(model.left.message);
    return model.right;
  }

  /** Of two workers, unless the options say otherwise. */
  async pool({ workers = 2, sharedMemory, workerMemory }: PoolOptions = {}): Promise<Pool> {
    await this.bundled;
    const key = [workers, sharedMemory, workerMemory].join();
    const pool =
      this.pools.get(key) ?? new Pool({ workers, sharedMemory, workerMemory, script: this.script });
    this.pools.set(key, pool);
    return pool;
  }

  /** With a minute to finish, unless the options say otherwise. */
  async run(program: string | Model, options: RunOptions & PoolOptions = {}): Promise<RunResult> {
    const model = typeof program === 'string' ? this.model(program) : program;
    return (await this.pool(options)).run(model, { timeout: 60, ...options });
  }

  /** The text of the outcome. It throws if the run was stopped. */
  async outcome(program: string | Model, options: RunOptions & PoolOptions = {}): Promise<string> {
    const { outcome, stop } = await this.run(program, options);
    if (outcome === null)
      throw new Error(`${stop.message} (seed ${options.seed}, workers ${options.workers})`);
    return outcome.text;
  }

  /** The distinct outcomes, sorted, of `runs` stressed runs on each of 1, 2 and 4 workers. */
  async stressed(program: string | Model, runs: number, options: RunOptions = {}): Promise<string[]> {
    const model = typeof program === 'string' ? this.model(program) : program;
    const seen = new Set<string>();
    for (const workers of [1, 2, 4]) {
      for (let seed = 0; seed < runs; seed++) {
        seen.add(await this.outcome(model, { stress: true, seed, workers, ...options }));
      }
    }
    return [...seen].sort();
  }

  async close(): Promise<void> {
    await Promise.all([...this.pools.values()].map((pool) => pool.close()));
    await this.bundled.finally(() => rmSync(this.folder, { recursive: true, force: true }));
  }
}

export interface Example {
  readonly name: string;
  readonly text: string;
  /** What it expects under the default rules. */
  readonly outcomes: readonly string[];
}

/** The programs of examples/FOLDER that state their outcomes and cannot livelock. */
export function runnableExamples(folder: string): Example[] {
  const directory = join(root, 'examples', folder);
  const names = readdirSync(directory).filter((name) => name.endsWith('.ilv'));
  return names.flatMap((name) => {
    const text = readFileSync(join(directory, name), 'utf8');
    const sections = readExpectations(sourceOf(text, name));
    if (sections._tag === 'Left') throw new Error(sections.left.message);
    const expected = sections.right.find(({ variants }) => variants.length === 0)?.outcomes ?? [];
    const outcomes = expected.map((outcome) => outcome.text);
    return outcomes.length === 0 || outcomes.includes('livelock') ? [] : [{ name, text, outcomes }];
  });
}
