import { scoop } from '../../calculi/scoop/index.js';
import { theorem } from '../support/claim.js';

theorem('there is no data race (section 2)', scoop, {
  property: 'race-freedom',
  under: ['', 'lock-based', 'sync-elision'],
  effort: 0.3,
  brokenUnder: [{ variants: 'client-query', mentioning: /\(query (\w) \(fn \[_\] .*\(call \1 / }],
});
