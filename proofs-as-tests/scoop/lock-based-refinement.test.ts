import { scoop } from '../../calculi/scoop/index.js';
import { claim, difference } from '../support/claim.js';

claim(
  'locks add no outcome but deadlock and livelock',
  scoop,
  { under: ['lock-based'], brokenUnder: ['mailbox'], effort: 0.5 },
  (model) => {
    const { onlyLeft, cuts } = difference(model, []);
    if (onlyLeft.some(({ text }) => text !== 'deadlock' && text !== 'livelock')) return 'broken';
    return cuts.left === null && cuts.right === null ? 'held' : 'undecided';
  },
);
