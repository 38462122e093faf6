import { lvish } from '../../calculi/lvish/index.js';
import { lawfulLattices } from '../../calculi/lvish/properties.js';
import { claim, outcomesOf, standing } from '../support/claim.js';
import { neitherChoosesNorRacesToPrint } from '../support/premises.js';

claim(
  'even with quiesce, at most one outcome is a value',
  lvish,
  { effort: 0.5, brokenUnder: [{ variants: 'leaky-freeze', mentioning: /freeze/ }] },
  (model) => {
    const premise = neitherChoosesNorRacesToPrint(model, lawfulLattices);
    if (premise !== 'held') return premise;
    const values = outcomesOf(model)?.filter((text) => !/^(error:|deadlock$|livelock$)/.test(text));
    return values === undefined ? 'undecided' : standing(values.length <= 1);
  },
);
