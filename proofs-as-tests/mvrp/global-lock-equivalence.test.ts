import { mvrp } from '../../calculi/mvrp/index.js';
import { claim, modelUnder, outcomesOf, standing } from '../support/claim.js';
import { CHANGING_EDGES, small } from './programs.js';

const errorsAsOne = (outcomes) =>
  [...new Set(outcomes.map((text) => text.replace(/^error:.*/, 'error')))].join('\n');

/** A generated program prints in a signal, under the signal's name, or else in a body. */
function printsInOneNodeAtMost(text) {
  const prints = text.match(/\(println ./g) ?? [];
  return prints.length === 0 || prints.join() === '(println "';
}

claim(
  'if only one node prints and nothing runs for ever, the outcomes are those under a global lock',
  mvrp,
  { brokenUnder: [small('no-wait'), small('no-retrofit', CHANGING_EDGES)], effort: 0.4 },
  (model, text) => {
    if (!printsInOneNodeAtMost(text)) return 'unmet';
    const [locked, own] = [outcomesOf(modelUnder(mvrp, 'global-lock', text)), outcomesOf(model)];
    if (locked === null || own === null) return 'undecided';
    return locked.includes('livelock') ? 'unmet' : standing(errorsAsOne(own) === errorsAsOne(locked));
  },
);
