import type { ProgramGenerator } from '../../core/calculus/calculus.js';
import { plans } from './generator/plan.js';
import { programText } from './generator/text.js';

// A program need not end, but it has finitely many states: no loop counts, prints or runs ahead of a handler.
export const generator: ProgramGenerator = (fc) => plans(fc).map(programText);
