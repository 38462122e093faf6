import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { lvish } from '../../calculi/lvish/index.js';
import { explore } from '../../explorer/explore.js';
import { TestBed } from '../../test/support/test-bed.js';
import { compile } from './compile.js';

const bed = new TestBed([lvish]);
afterAll(() => bed.close());

async function expectAgreement(text, seed = 0) {
  const model = bed.model(text);
  const interpreted = explore(model).outcomes.map((outcome) => outcome.text);
  expect([await bed.outcome(model, { workers: 1, stress: true, seed })], text).toEqual(interpreted);
}

const { expression } = fc.letrec((tie) => {
  const inner = tie('expression');
  const variable = fc.constantFrom('a', 'b', 'c');
  const form = (write, ...parts) => fc.tuple(...parts).map((drawn) => write(...drawn));
  return {
    expression: fc.oneof(
      { maxDepth: 5, depthSize: 'xlarge' },
      fc.oneof(variable, fc.constantFrom('0', '1', '-3')),
      form((op, x, y) => `(${op} ${x} ${y})`, fc.constantFrom('+', '-', '*', 'max'), inner, inner),
      form((x, y, yes, no) => `(if (< ${x} ${y}) ${yes} ${no})`, inner, inner, inner, inner),
      form((v, x, body) => `(let [${v} ${x}] ${body})`, variable, inner, inner),
      form((v, body, x) => `((fn [${v}] ${body}) ${x})`, variable, inner, inner),
      form((x) => `(first (par ${x} 0))`, inner),
      form((x) => `(choose ${x})`, inner),
      form((x, y) => `(loop [n 0 a b b a] (if (< n 2) (recur (inc n) ${x} a) ${y}))`, inner, inner),
      form((x, y) => `((fn go [n a] (if (< n 2) (+ ${x} (go (inc n) b)) ${y})) 0 c)`, inner, inner),
      form((v, x) => `(reduce + (map #(%) (for [${v} [1 2]] (fn [] ${x}))))`, variable, inner),
    ),
  };
});

test('code that is suspended anywhere resumes with the right variables', async () => {
  const property = fc.asyncProperty(expression, fc.nat(), (body, seed) =>
    expectAgreement(`(defn f [a b c] ${body}) (f 2 3 5)`, seed),
  );
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

test('the code of a long top level grows in proportion', async () => {
  const program = (length) => {
    const names = Array.from({ length }, (_, index) => `x${index}`);
    const definitions = names.map((name, index) => `(def ${name} (choose ${index}))`);
    return `${definitions.join(' ')} (loop [n 0] (if (< n 2) (recur (choose (inc n))) (+ n ${names.join(' ')})))`;
  };
  const size = (length) => compile(bed.model(program(length)).program).code.length;
  expect(size(1000)).toBeLessThan(2.2 * size(500));
  await expectAgreement(program(500));
});

test('no name or string of a program is part of its code', async () => {
  const program = `
    (defn constructor [__proto__ this] [__proto__ this])
    (defn process.exit [] (constructor "\`\${SECRET}\`); */ \\\\ '\\" \\n</script>" :SECRET*/))
    (let [v0 1 guard 2] [(process.exit) v0 guard])`;
  expect(compile(bed.model(program).program).code).not.toMatch(/SECRET|constructor|__proto__|process|script/);
  await expectAgreement(program);
});

test('the deepest forms that can be expanded fit the stack of the main thread', () => {
  const each = (length, write) => Array.from({ length }, (_, index) => write(index)).join(' ');
  const clauses = each(980, (index) => `(and (pos? x) (= x ${index})) ${index}`);
  const operands = each(490, (index) => `(= x ${index})`);
  const chain = `(->> x ${each(490, () => '(map inc)')})`;
  for (const body of [`(cond ${clauses})`, `(if (cond ${clauses}) 1 2)`, `(or ${operands})`, chain]) {
    expect(compile(bed.model(`(defn f [x] ${body}) (f 1)`).program).code).toContain('return { main');
  }
});
