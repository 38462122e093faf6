import { revisions } from '../../calculi/revisions/index.js';
import { claim, standing } from '../support/claim.js';
import { neitherChoosesNorRacesToPrint } from '../support/premises.js';
import { areAlike, firstConfiguration, randomExecution, stepsFrom } from '../support/steps.js';

// A name says who made it and how many that one had made before, so the renaming is the identity.
claim(
  'all executions that end do so in one configuration, up to renaming (appendix A)',
  revisions,
  { brokenUnder: ['shared-store'] },
  (model) => {
    const premise = neitherChoosesNorRacesToPrint(model);
    if (premise !== 'held') return premise;
    const first = firstConfiguration(model);
    const lasts = [0, 1, 2, 3, 4].map((number) => randomExecution(model, first, number).at(-1));
    const [one, ...others] = lasts.filter((last) => stepsFrom(model, last).length === 0);
    if (others.length === 0) return 'unmet';
    return standing(others.every((other) => areAlike(one, other, [...one.writes(), ...other.writes()])));
  },
);
