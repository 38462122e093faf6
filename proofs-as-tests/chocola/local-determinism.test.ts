import { chocola } from '../../calculi/chocola/index.js';
import { claim, standing } from '../support/claim.js';
import { isLocallyDeterministic, reachable } from '../support/steps.js';

claim(
  'each task has at most one next step (Lemma C.3)',
  chocola,
  { effort: 0.15, brokenUnder: [{ variants: 'printed-abort', mentioning: /atomic.*send/s }] },
  (model) => standing(reachable(model, 6).every(isLocallyDeterministic)),
);
