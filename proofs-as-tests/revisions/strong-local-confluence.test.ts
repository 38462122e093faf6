import { revisions } from '../../calculi/revisions/index.js';
import { claim, standing } from '../support/claim.js';
import { neitherChoosesNorRacesToPrint } from '../support/premises.js';
import { forks, meet, reachable } from '../support/steps.js';

claim(
  'two steps from one configuration meet again after at most one more each (appendix A)',
  revisions,
  { effort: 0.5, brokenUnder: ['shared-store', 'stuck-rejoin'] },
  (model) => {
    const premise = neitherChoosesNorRacesToPrint(model);
    if (premise !== 'held') return premise;
    const pairs = reachable(model, 3, 40).flatMap(forks);
    return pairs.length === 0 ? 'unmet' : standing(pairs.every(meet));
  },
);
