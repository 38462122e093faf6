import { certain } from '../../core/errors.js';
import { requestCollection, self } from '../heap/memory.js';
import { DEPTH_LIMIT } from '../machine/state.js';

// Each worker has one seeded generator, for `choose` and for stress.

const state = new Int32Array(1);

function scramble(bits: number): number {
  const first = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
  const second = Math.imul(first ^ (first >>> 15), 0x735a2d97);
  return second ^ (second >>> 15);
}

function seedRandom(seed: number, stream: number): void {
  state[0] = scramble(scramble(seed ^ scramble(seed / 2 ** 32)) + stream);
}

function random(): number {
  state[0] = (state[0] as number) + 0x9e3779b9;
  return (scramble(state[0]) >>> 0) / 2 ** 32;
}

export function randomBelow(bound: number): number {
  return Math.floor(random() * bound);
}

export function chance(probability: number): boolean {
  return random() < probability;
}

// Stress makes a small program do what otherwise only a large one would: switch tasks, cross workers,
// unwind and collect. Each run draws its own mix, since no one mix reaches every schedule.

/** Past this many operations stress eases off, so that a long program still ends. */
const FULL_STRENGTH = 2000;
const LONGEST_JITTER_MILLISECONDS = 0.04;

export const stress = {
  isOn: false,
  depthLimit: DEPTH_LIMIT,
  yields: 0,
  moves: 0,
  collections: 0,
  jitters: 0,
  occasions: 0,
  /** No collection is forced before this occasion, which keeps their cost in proportion. */
  calmUntil: 0,
  occasionsAtLastTick: -1,
};

function oneOf(choices: readonly number[]): number {
  return certain(choices[randomBelow(choices.length)]);
}

export function configureStress(isOn: boolean, seed: number): void {
  seedRandom(seed, 0);
  stress.isOn = isOn;
  stress.depthLimit = isOn ? oneOf([40, 300, DEPTH_LIMIT]) : DEPTH_LIMIT;
  stress.yields = oneOf([0.1, 0.3, 0.5, 0.8]);
  stress.moves = self.workers === 1 ? 0 : oneOf([0.03, 0.2, 0.5]);
  stress.collections = oneOf([0, 0.02, 0.1]);
  stress.jitters = self.workers === 1 ? 0 : oneOf([0, 0.1, 0.4]);
  stress.occasions = 0;
  stress.calmUntil = 0;
  stress.occasionsAtLastTick = -1;
  seedRandom(seed, 1 + self.worker);
}

export function strikes(probability: number): boolean {
  return chance(probability * Math.min(1, Math.sqrt(FULL_STRENGTH / stress.occasions)));
}

/** Under stress, sometimes waits a moment. Put it where another worker's step would be most awkward. */
export function jitter(): void {
  if (!stress.isOn || !strikes(stress.jitters)) return;
  const until = performance.now() + (randomBelow(100) / 100) * LONGEST_JITTER_MILLISECONDS;
  while (performance.now() < until);
}

/** Called before each operation. Gives whether the task should let others run first. */
export function shake(): boolean {
  stress.occasions++;
  if (stress.occasions >= stress.calmUntil && strikes(stress.collections)) requestCollection();
  jitter();
  return strikes(stress.yields);
}

/** Under stress the clock stops only a task that has had a whole time slice, so that a seed repeats a run. */
export function isPreemptible(): boolean {
  const hasHadWholeSlice = stress.occasions === stress.occasionsAtLastTick;
  stress.occasionsAtLastTick = stress.occasions;
  return !stress.isOn || hasHadWholeSlice;
}

export function noteCollection(cost: number): void {
  stress.calmUntil = stress.occasions + cost / 100;
}
