import { chocola } from '../../calculi/chocola/index.js';
import { theorem } from '../support/claim.js';

const onlyForksInAttempt = /^(?!.*(send|while|choose|t2)).*\(atomic [^\n]*(fork|parallel-for)/s;

theorem('an attempt that makes no choice has one result (Theorem 9.4)', chocola, {
  property: 'intratransactional-determinacy',
  effort: 0.2,
  under: ['', 'serializable'],
  brokenUnder: ['no-isolation', 'naive'].map((variants) => ({ variants, mentioning: onlyForksInAttempt })),
});
