import { mvrp } from '../../calculi/mvrp/index.js';
import { theorem } from '../support/claim.js';
import { small } from './programs.js';

theorem('no transaction aborts (Theorem 1)', mvrp, {
  property: 'abort-freedom',
  under: ['', 'global-lock'],
  brokenUnder: [small('stm')],
  effort: 0.1,
});
