import { lvish } from '../../calculi/lvish/index.js';
import { lawfulLattices } from '../../calculi/lvish/properties.js';
import { claim, outcomesOf, standing, theorem } from '../support/claim.js';
import { neitherChoosesNorRacesToPrint } from '../support/premises.js';

theorem('without quiesce, such a program gives one answer or an error (§2.2, Theorem 1)', lvish, {
  property: 'quasi-determinacy',
  source: '§2.2, Theorem 1',
  brokenUnder: [{ variants: 'leaky-freeze', mentioning: /freeze/ }],
});

theorem('with quiesce the same is true, if the program is deadlock-free', lvish, {
  property: 'quasi-determinacy',
  source: '§2.2, corrected for quiesce',
  brokenUnder: [{ variants: 'leaky-freeze', mentioning: /freeze/ }],
});

claim(
  'as §2.2 has it, quiesce is no risk even to a program that can deadlock',
  lvish,
  { under: [], brokenUnder: [{ variants: '', mentioning: /quiesce/ }] },
  (model) => {
    const premise = neitherChoosesNorRacesToPrint(model, lawfulLattices);
    if (premise !== 'held') return premise;
    const answers = outcomesOf(model)?.filter((text) => !text.startsWith('error:'));
    return answers === undefined ? 'undecided' : standing(answers.length <= 1);
  },
);
