import type { Form } from '../form.js';
import { refuse } from '../refusal.js';
import {
  expandDoseq,
  expandDotimes,
  expandFor,
  expandLet,
  expandLoop,
  expandRecur,
  expandWhile,
} from './binding-forms.js';
import {
  expandAnd,
  expandCase,
  expandCond,
  expandIf,
  expandIfLet,
  expandMatch,
  expandOr,
  expandWhen,
  expandWhenLet,
} from './conditionals.js';
import { expandFn, expandLetfn } from './function-forms.js';
import { malformed, type Rule, type Use } from './rule.js';

type Place = 'first' | 'last';

function threadInto(step: Form, value: Form, place: Place): Form {
  const { position } = step;
  if (step.kind === 'short-fn') {
    refuse('A step cannot be a #(…). Wrap it in a call, as in (#(…)), to pass it the value.', position);
  }
  if (step.kind !== 'list') return { kind: 'list', items: [step, value], position };
  if (step.items.length === 0) refuse('A step cannot be an empty list.', position);
  return { ...step, items: step.items.toSpliced(place === 'first' ? 1 : step.items.length, 0, value) };
}

/** `->` and `->>`, which put each result in the given place among the next step's arguments. */
function expandThreading(place: Place): Rule {
  return (use, expander) => {
    const [start, ...steps] = use.args;
    if (start === undefined) malformed(use, 'value step …');
    return expander.expand(
      steps.reduce((value, step) => threadInto(step, value, place), start),
      use.tail,
    );
  };
}

function refuseNestedDefinition({ name, position }: Use): never {
  const local = name === 'defn' ? 'letfn' : 'let';
  refuse(`${name} stands at the top level only. Inside another form, use ${local}.`, position);
}

/** The forms of the shared language. */
export const rules: ReadonlyMap<string, Rule> = new Map<string, Rule>([
  ['fn', expandFn],
  ['let', expandLet],
  ['if', expandIf(true)],
  ['do', ({ args, position, tail }, expander) => expander.expandBody(args, position, tail)],
  ['loop', expandLoop],
  ['recur', expandRecur],
  ['def', refuseNestedDefinition],
  ['defn', refuseNestedDefinition],
  ['when', expandWhen(true)],
  ['when-not', expandWhen(false)],
  ['if-not', expandIf(false)],
  ['if-let', expandIfLet],
  ['when-let', expandWhenLet],
  ['cond', expandCond],
  ['case', expandCase],
  ['letfn', expandLetfn],
  ['and', expandAnd],
  ['or', expandOr],
  ['->', expandThreading('first')],
  ['->>', expandThreading('last')],
  ['for', expandFor],
  ['doseq', expandDoseq],
  ['dotimes', expandDotimes],
  ['while', expandWhile],
  ['match', expandMatch],
]);
