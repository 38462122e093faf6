import { scoop } from '../../calculi/scoop/index.js';
import { theorem } from '../support/claim.js';

theorem('without queries and wait conditions there is no deadlock (section 2.5)', scoop, {
  property: 'no-deadlock',
  effort: 0.5,
  brokenUnder: ['lock-based', 'no-reentry', 'literal-seq'],
});
