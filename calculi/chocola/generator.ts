import type { ProgramGenerator } from '../../core/calculus/calculus.js';
import { futuresOnly } from './generator/futures.js';
import { plans } from './generator/plans.js';
import { programText } from './generator/text.js';

// A program need not end, but its loops count nothing and print nothing, so its states are finitely many.
export const generator: ProgramGenerator = (fc) =>
  fc.oneof({ weight: 9, arbitrary: plans(fc).map(programText) }, { weight: 1, arbitrary: futuresOnly(fc) });
