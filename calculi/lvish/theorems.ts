import { choose, onlyMainPrints, type Proviso, randNth, type Theorem } from '../../core/index.js';
import { lawfulLattices } from './properties.js';
import { quiesce } from './syntax.js';

const lawful: Proviso = { text: 'its lattices are lawful', holds: [lawfulLattices] };

const wellBehaved = {
  text: 'its lattices are lawful, it never uses choose or rand-nth, and only main prints',
  avoids: [choose, randNth],
  holds: [lawfulLattices, onlyMainPrints],
} satisfies Proviso;

const latticeTheorems: readonly Theorem[] = [
  { property: 'monotonicity', source: '§2.1', premise: lawful },
  { property: 'lattice-laws', source: '§2.1', premise: lawful },
];

export const lvarTheorems: readonly Theorem[] = [
  ...latticeTheorems,
  { property: 'determinacy', source: '§2.1', premise: wellBehaved },
];

export const lvishTheorems: readonly Theorem[] = [
  ...latticeTheorems,
  {
    property: 'quasi-determinacy',
    source: '§2.2, Theorem 1',
    premise: {
      ...wellBehaved,
      text: 'its lattices are lawful, it never uses quiesce, choose or rand-nth, and only main prints',
      avoids: [...wellBehaved.avoids, quiesce],
    },
  },
  // Whether a quiesce returns can depend on the schedule, which §2.2 overlooks.
  {
    property: 'quasi-determinacy',
    source: '§2.2, corrected for quiesce',
    premise: {
      ...wellBehaved,
      text: `it is deadlock-free, ${wellBehaved.text}`,
      holds: [...wellBehaved.holds, 'deadlock-freedom'],
    },
  },
];
