import { scoop } from '../../calculi/scoop/index.js';
import { theorem } from '../support/claim.js';

theorem("a handler takes one block's requests in order, and no others between them (section 2.2)", scoop, {
  property: 'call-order',
  under: ['', 'lock-based', 'sync-elision'],
  effort: 0.3,
  brokenUnder: ['mailbox'],
});
