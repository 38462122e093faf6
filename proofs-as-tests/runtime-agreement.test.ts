// Whatever the runtime does, the rules allow: on generated programs, under stress, on 1, 2 and 4 workers.
// For a long run: INTERLEAVE_EXECUTIONS=100000 INTERLEAVE_SEED=7 npx vitest run runtime-agreement

import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { builtInCalculi } from '../calculi/index.js';
import { conformance } from '../explorer/conformance/conform.js';
import { explore } from '../explorer/explore.js';
import { TestBed } from '../test/support/test-bed.js';
import { recordedHistory } from '../workbench/running/recorded-history.js';

const executions = Number(process.env.INTERLEAVE_EXECUTIONS ?? 300);
const seed = Number(process.env.INTERLEAVE_SEED ?? 1);
const workerCounts = [1, 2, 4];
const runsPerProgram = executions < 10_000 ? 6 : 240;
const timeout = 300_000 + 200 * executions;

const faults = import.meta.glob('../test/support/planted-faults/*.ts', {
  eager: true,
  import: 'plantedFault',
});

/** Gives the first disagreement as text, or else what was covered. */
async function holdAgainstRules(calculus, fault, programs) {
  const bed = new TestBed([calculus], fault);
  onTestFinished(() => bed.close());
  const covered = { executions: 0, histories: 0, crossed: 0, collected: 0 };
  const property = fc.asyncProperty(
    calculus.generator(fc),
    fc.noShrink(fc.nat()),
    async (text, firstSeed) => {
      const model = bed.model(text);
      const { complete, outcomes } = explore(model, { maxStates: 20_000 });
      const allowed = outcomes.map((outcome) => outcome.text);
      fc.pre(complete && !allowed.includes('livelock'));
      for (let run = 0; run < runsPerProgram; run++) {
        const options = {
          stress: true,
          seed: firstSeed + run,
          workers: workerCounts[run % workerCounts.length],
        };
        // Recording changes how some operations run, so half the runs go without.
        const result = await bed.run(model, { ...options, history: run % 2 === 0 });
        const { outcome, stop, stats } = result;
        const how = `run --stress --seed ${options.seed} --workers ${options.workers}`;
        if (!allowed.includes(outcome?.text)) {
          const gave = outcome === null ? `stopped (${stop.message})` : `gave ${outcome.text}`;
          throw new Error(
            `${how} ${gave}, but the rules allow ${allowed.join(' | ')}\n#lang ${calculus.name}\n${text}`,
          );
        }
        const history = recordedHistory(result);
        const found = history && conformance(model, history, { maxStates: 20_000 });
        if (found?.verdict === 'rejected') {
          const { text: seen, allowed: instead } = found.unexplained;
          throw new Error(
            `${how} saw ${seen}, but the rules allow ${instead.join(' | ')}\n#lang ${calculus.name}\n${text}`,
          );
        }
        if (found?.verdict === 'accepted') covered.histories++;
        covered.executions++;
        if (stats.work.some(({ received }) => received > 0)) covered.crossed++;
        if (stats.collections > 0) covered.collected++;
      }
    },
  );
  // A race need not show again, so shrinking would only lose the evidence.
  const { failed, errorInstance } = await fc.check(property, { seed, numRuns: programs, endOnFailure: true });
  return {
    disagreement: failed ? (errorInstance?.message ?? 'too few programs were decided') : null,
    covered,
  };
}

describe.each(builtInCalculi)('$name', (calculus) => {
  test('every outcome and history of the runtime is one of the rules', { timeout }, async ({ annotate }) => {
    const { disagreement, covered } = await holdAgainstRules(
      calculus,
      undefined,
      Math.ceil(executions / runsPerProgram),
    );
    await annotate(JSON.stringify(covered));
    expect(disagreement).toBeNull();
    expect(covered.executions).toBeGreaterThanOrEqual(executions);
    expect(covered.histories).toBeGreaterThan(0.45 * executions);
    expect(covered.crossed).toBeGreaterThan(executions / 10);
    expect(covered.collected).toBeGreaterThan(executions / 20);
  });

  // lvar and lvish share one runtime.
  test.skipIf(calculus.name === 'lvar')('a planted fault is caught', { timeout }, async () => {
    const fault = faults[`../test/support/planted-faults/${calculus.name}.ts`];
    expect(fault).toBeDefined();
    const { disagreement } = await holdAgainstRules(calculus, fault, 2000);
    expect(disagreement).toMatch(/, but the rules allow /);
  });
});
