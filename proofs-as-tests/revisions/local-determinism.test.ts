import { revisions } from '../../calculi/revisions/index.js';
import { claim, standing } from '../support/claim.js';
import { isLocallyDeterministic, reachable } from '../support/steps.js';

claim(
  'each revision has at most one next step, up to fresh names (appendix A)',
  revisions,
  { brokenUnder: ['reuse-ids'] },
  (model) => standing(reachable(model).every(isLocallyDeterministic)),
);
