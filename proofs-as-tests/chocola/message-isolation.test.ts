import { chocola } from '../../calculi/chocola/index.js';
import { theorem } from '../support/claim.js';

theorem('a turn has no lasting effect before its dependency commits (section 6.3)', chocola, {
  property: 'message-isolation',
  effort: 0.2,
  under: ['', 'serializable'],
  brokenUnder: [{ variants: 'naive', mentioning: /send/ }],
});
