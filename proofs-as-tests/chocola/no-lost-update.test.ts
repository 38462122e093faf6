import { chocola } from '../../calculi/chocola/index.js';
import { theorem } from '../support/claim.js';

theorem('of two overlapping attempts that write one ref, at most one commits (Lemma D.6)', chocola, {
  property: 'no-lost-update',
  effort: 0.2,
  brokenUnder: ['no-isolation', 'by-value'].map((variants) => ({ variants, mentioning: /atomic/ })),
});
