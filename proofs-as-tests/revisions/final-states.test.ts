import { revisions } from '../../calculi/revisions/index.js';
import { firstState } from '../../index.js';
import { claim, limits, standing } from '../support/claim.js';
import { neitherChoosesNorRacesToPrint } from '../support/premises.js';
import { leadAlike, randomExecution } from '../support/steps.js';

claim(
  'all executions that end do so in one configuration, up to renaming (appendix A)',
  revisions,
  { brokenUnder: ['shared-store'] },
  (model) => {
    const premise = neitherChoosesNorRacesToPrint(model);
    if (premise !== 'held') return premise;
    const first = firstState(model, limits);
    const executions = [0, 1, 2, 3, 4].map((number) => randomExecution(first, number));
    if (!executions.every(({ hasEnded, steps }) => hasEnded && steps.length > 0)) return 'unmet';
    const [one, ...others] = executions.map(({ steps }) => steps.at(-1));
    return standing(others.every((other) => leadAlike(one, other)));
  },
);
