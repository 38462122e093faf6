import { choose, onlyMainPrints, randNth, type Theorem } from '../../core/index.js';

export const theorems: readonly Theorem[] = [
  {
    property: 'determinacy',
    source: 'appendix A',
    premise: {
      text: 'the program uses neither choose nor rand-nth, and only main calls println',
      avoids: [choose, randNth],
      holds: [onlyMainPrints],
    },
  },
  { property: 'snapshot-isolation', source: 'section 3.2' },
  { property: 'semilattice', source: 'appendix A' },
  { property: 'no-deadlock' },
];
