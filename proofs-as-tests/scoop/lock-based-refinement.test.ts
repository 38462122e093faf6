import { scoop } from '../../calculi/scoop/index.js';
import { claim, modelUnder, outcomesOf, standing } from '../support/claim.js';

claim(
  'locks add no outcome but deadlock and livelock',
  scoop,
  { under: ['lock-based'], brokenUnder: ['mailbox'], effort: 0.5 },
  (model, text) => {
    const [standard, own] = [outcomesOf(modelUnder(scoop, '', text)), outcomesOf(model)];
    if (standard === null || own === null) return 'undecided';
    return standing(own.every((outcome) => [...standard, 'deadlock', 'livelock'].includes(outcome)));
  },
);
