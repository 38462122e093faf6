import { lvish } from '../../calculi/lvish/index.js';
import { theorem } from '../support/claim.js';

theorem('the elements put to a lawful lattice obey its laws (§2.1)', lvish, {
  property: 'lattice-laws',
  effort: 0.5,
});
