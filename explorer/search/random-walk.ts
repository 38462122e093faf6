import type { Firing, Transition } from '../engine/transition.js';
import { livelock } from '../stepping.js';
import { LONGEST_RUN, type Walker } from './walker.js';

/** How likely a walk is to stay with the thread that moved last. Long turns reach what fair ones rarely do. */
const LOYALTIES = [0, 0, 0.5, 0.9];

/** When a run of safe steps is broken off, so many steps are left to chance, and the next run may be longer. */
const FIRST_RUN = 128;
const FREE_STEPS = 256;

function pick<Item>(items: readonly Item[], random: () => number): Item {
  return items[Math.floor(random() * items.length)] as Item;
}

function changesNothing({ transitions, limit }: Firing): boolean {
  return (
    limit === null && transitions.every(({ writes, failure }) => writes.length === 0 && failure === null)
  );
}

function noteStandstill(walker: Walker, firing: Firing): void {
  const loop = firing.transitions.slice(0, 1);
  walker.findings.noteOutcome(livelock, {
    origin: walker.origin,
    route: () => ({ ...walker.route(), loop }),
  });
}

/** Follows one random schedule. Gives false if it was given up after `longest` steps. */
export function walkAtRandom(walker: Walker, random: () => number, longest: number): boolean {
  const loyalty = pick(LOYALTIES, random);
  let last: Firing | null = null;
  let goesOn = walker.begin();
  let run = FIRST_RUN;
  let settlesFrom = 0;
  while (goesOn) {
    if (walker.length >= settlesFrom) {
      if (!walker.settle(run)) break;
      if (walker.wasBrokenOff) {
        settlesFrom = walker.length + FREE_STEPS;
        run = Math.min(run * 4, LONGEST_RUN);
      }
    }
    if (walker.length >= longest) return false;
    walker.judgeState();
    if (walker.findings.isEnough) break;
    const firings: Firing[] = [];
    if (walker.engine.findEnabled(firings) === 0) {
      walker.rest();
      break;
    }
    const own: Firing[] = random() < loyalty ? firings.filter(({ owner }) => owner === last?.owner) : [];
    last = pick(own.length > 0 ? own : firings, random);
    goesOn = takeAny(walker, last, random);
    if (goesOn && firings.every(changesNothing)) {
      noteStandstill(walker, last);
      break;
    }
  }
  return true;
}

function takeAny(walker: Walker, firing: Firing, random: () => number): boolean {
  if (firing.limit !== null) {
    walker.findings.noteLimit(firing.limit);
    return false;
  }
  walker.isVisible(firing);
  return walker.take(pick<Transition>(firing.transitions, random));
}
