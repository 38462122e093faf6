import { mvrp } from '../../calculi/mvrp/index.js';
import { theorem } from '../support/claim.js';
import { small } from './programs.js';

theorem('each transaction reads one snapshot (Theorem 1)', mvrp, {
  property: 'snapshot-isolation',
  under: ['', 'global-lock', 'stm'],
  brokenUnder: [small('single-version')],
  effort: 0.1,
});
