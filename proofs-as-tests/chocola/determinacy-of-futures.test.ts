import { chocola } from '../../calculi/chocola/index.js';
import { theorem } from '../support/claim.js';

const generator = (fc) => chocola.generator(fc).filter((text) => !/ref|atomic|actor|send/.test(text));

theorem(
  'a program that has only futures is determinate (Theorem 2.2)',
  { ...chocola, generator },
  {
    property: 'determinacy',
    effort: 0.3,
  },
);
