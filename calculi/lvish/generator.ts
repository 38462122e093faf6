import type { ProgramGenerator } from '../../core/calculus/calculus.js';
import { plans } from './generator/plan.js';
import { Writer } from './generator/writer.js';

// A program need not end, but it has finitely many states: no loop prints, or leaves a thread or a handler behind.

export const lvarGenerator: ProgramGenerator = (fc) =>
  plans(fc, false).map((plan) => new Writer(plan).program());

export const lvishGenerator: ProgramGenerator = (fc) =>
  plans(fc, true).map((plan) => new Writer(plan).program());
