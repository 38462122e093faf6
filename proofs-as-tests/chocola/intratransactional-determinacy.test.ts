import { chocola } from '../../calculi/chocola/index.js';
import { theorem } from '../support/claim.js';

const onlyForksInAttempt = /^(?!.*(send|while)).*\(atomic [^\n]*(fork|parallel-for)/s;

theorem('an attempt that makes no choice has one result (Theorem 9.4)', chocola, {
  property: 'intratransactional-determinacy',
  under: ['', 'serializable'],
  brokenUnder: ['no-isolation', 'naive'].map((variants) => ({ variants, mentioning: onlyForksInAttempt })),
});
