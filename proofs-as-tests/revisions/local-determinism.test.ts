import { revisions } from '../../calculi/revisions/index.js';
import { claim, standing } from '../support/claim.js';
import { isLocallyDeterministic, reachable } from '../support/steps.js';

claim(
  'each revision has at most one next step, up to fresh names (appendix A)',
  revisions,
  { effort: 0.5, brokenUnder: ['reuse-ids'] },
  (model) => standing(reachable(model, 3, 40).every(isLocallyDeterministic)),
);
