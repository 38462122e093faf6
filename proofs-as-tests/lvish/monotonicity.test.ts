import { lvar, lvish } from '../../calculi/lvish/index.js';
import { theorem } from '../support/claim.js';

for (const calculus of [lvar, lvish]) {
  theorem('on lawful lattices an LVar only grows (§2.1)', calculus, {
    property: 'monotonicity',
    effort: 0.5,
    brokenUnder: ['overwrite-put'],
  });
}
