import { chocola } from '../../calculi/chocola/index.js';
import { theorem } from '../support/claim.js';

theorem('the turns of one actor do not overlap (Lemma E.3)', chocola, {
  property: 'consecutive-turns',
  effort: 0.2,
  under: ['', 'serializable'],
  brokenUnder: [
    { variants: 'naive', mentioning: /behavior.*(?<!\[f |\(join )\(fork / },
    { variants: 'printed-join', mentioning: /become :same f/ },
  ],
});
