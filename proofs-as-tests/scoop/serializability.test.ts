import { scoop } from '../../calculi/scoop/index.js';
import { theorem } from '../support/claim.js';

theorem('without nested reservations, blocks are serializable (section 2.4)', scoop, {
  property: 'serializability',
  effort: 0.5,
  brokenUnder: ['mailbox'],
});
