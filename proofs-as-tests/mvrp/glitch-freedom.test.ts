import { mvrp } from '../../calculi/mvrp/index.js';
import { theorem } from '../support/claim.js';
import { small } from './programs.js';

const SUM_OF_VARS = '\\+ @[xy] @[xy]';
const SUM_OF_SIGNAL = '\\+ (@s|@. @s|@. .after s)';

theorem('no evaluation sees half of an update (Theorem 1)', mvrp, {
  property: 'glitch-freedom',
  under: ['', 'global-lock', 'stm'],
  brokenUnder: [small('any-order', SUM_OF_SIGNAL), small('no-sync', `${SUM_OF_VARS}[^]*\\(fork[^]*update!`)],
  effort: 0.1,
});
