import { mvrp } from '../../calculi/mvrp/index.js';
import { claim, modelUnder, outcomesOf, standing } from '../support/claim.js';
import { small } from './programs.js';

const isStuck = (outcomes) => outcomes.includes('deadlock') || outcomes.includes('livelock');

claim(
  'a program that is deadlock-free under a global lock is deadlock-free',
  mvrp,
  { brokenUnder: [small('as-printed', '-slot')], effort: 0.4 },
  (model, text) => {
    const [locked, own] = [outcomesOf(modelUnder(mvrp, 'global-lock', text)), outcomesOf(model)];
    if (locked === null || own === null) return 'undecided';
    return isStuck(locked) ? 'unmet' : standing(!isStuck(own));
  },
);
