import { lvar, lvish } from '../../calculi/lvish/index.js';
import { lawfulLattices } from '../../calculi/lvish/properties.js';
import { claim, standing } from '../support/claim.js';
import { neitherChoosesNorRacesToPrint } from '../support/premises.js';
import { forks, meet, reachable } from '../support/steps.js';

const nearsError = ({ ends }) => ends.some(({ error }) => error !== null);

function everyFork(closes) {
  return (model) => {
    const premise = neitherChoosesNorRacesToPrint(model, lawfulLattices);
    if (premise !== 'held') return premise;
    const all = reachable(model, 2, 40).flatMap(forks);
    const pairs = all.filter((pair) => pair.every(({ rule }) => rule !== 'quiesce'));
    return pairs.length === 0 ? 'unmet' : standing(pairs.every(closes));
  };
}

claim(
  'two steps from one configuration meet again after at most one more each (§2.1, Lemma 4)',
  lvar,
  { effort: 0.5, brokenUnder: ['exact-get', 'overwrite-put'] },
  everyFork(meet),
);

claim(
  'with freezing they meet, or one of them is at most a step from an error',
  lvish,
  { effort: 0.5, brokenUnder: [{ variants: 'leaky-freeze', mentioning: /freeze/ }] },
  everyFork((pair) => meet(pair) || pair.some(nearsError)),
);
