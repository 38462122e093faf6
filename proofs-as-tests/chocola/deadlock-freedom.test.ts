import { chocola } from '../../calculi/chocola/index.js';
import { theorem } from '../support/claim.js';

theorem('if no ref holds a future, there is no deadlock (Theorems 9.7 and 9.8, Lemma E.2)', chocola, {
  property: 'no-deadlock',
  effort: 0.2,
  under: ['', 'serializable'],
  brokenUnder: [
    { variants: 'printed-abort', mentioning: /send \w f/ },
    { variants: 'printed-ref', mentioning: /ref 3/ },
  ],
});
