import { lvish } from '../../calculi/lvish/index.js';
import { join, top } from '../../calculi/lvish/lattice.js';
import { lawfulLattices } from '../../calculi/lvish/properties.js';
import { lvars } from '../../calculi/lvish/state.js';
import { areAlike, stepsFrom } from '../../index.js';
import { claim, standing } from '../support/claim.js';
import { neitherChoosesNorRacesToPrint } from '../support/premises.js';
import { reachable } from '../support/steps.js';

const EXEMPT = ['freeze-simple', 'freeze-final', 'quiesce'];

/** `S ⊔ R`, or `null` if that has a top. `R` is a list of an LVar and an element. */
function joined(state, frame) {
  let next = state;
  for (const [lvar, element] of frame) {
    const { lattice, contents } = next.need(lvars, lvar);
    const sum = join(lattice, contents, element, (f, ...args) => state.callPure(f, args).value);
    if (sum === top) return null;
    next = next.update(lvars, lvar, { contents: sum });
  }
  return next;
}

/** What the LVars that are unfrozen in `state` hold in `donor`, a configuration of any execution. */
function frameFrom(donor, state) {
  const open = state.keys(lvars).filter((lvar) => !state.get(lvars, lvar).isFrozen && donor.has(lvars, lvar));
  return open.map((lvar) => [lvar, donor.get(lvars, lvar).contents]);
}

/** For each step to which the lemma applies, whether it is true of it. */
function trials(state, frame) {
  const larger = joined(state, frame);
  if (larger === null || areAlike(state, larger)) return [];
  const counterparts = stepsFrom(larger);
  return stepsFrom(state).flatMap(({ thread, rule, error, after }) => {
    const expected = error !== null || EXEMPT.includes(rule) ? null : joined(after, frame);
    if (expected === null) return [];
    return counterparts.some(
      (step) => step.thread === thread && step.rule === rule && areAlike(step.after, expected),
    );
  });
}

claim(
  'a step from S to S′ also takes S ⊔ R to S′ ⊔ R, unless that has a top (§2.2, Lemma 3)',
  lvish,
  { effort: 0.5, brokenUnder: ['exact-get', 'overwrite-put'] },
  (model) => {
    const premise = neitherChoosesNorRacesToPrint(model, lawfulLattices);
    if (premise !== 'held') return premise;
    const states = reachable(model, 2, 40);
    const results = states.flatMap((state, index) => {
      const donors = [states.at(-1), states[(index * 7) % states.length]];
      return donors.flatMap((donor) => trials(state, frameFrom(donor, state)));
    });
    return results.length === 0 ? 'unmet' : standing(results.every(Boolean));
  },
);
