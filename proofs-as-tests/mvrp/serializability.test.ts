import { mvrp } from '../../calculi/mvrp/index.js';
import { theorem } from '../support/claim.js';
import { CHANGING_EDGES, small } from './programs.js';

theorem('propagations are strictly serializable (Theorem 1)', mvrp, {
  property: 'serializability',
  under: ['', 'global-lock', 'stm'],
  brokenUnder: [
    small('no-retrofit', CHANGING_EDGES),
    small('single-version'),
    small('no-wait'),
    small('no-sync'),
  ],
  effort: 0.2,
});
