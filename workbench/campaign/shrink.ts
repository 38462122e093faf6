// Makes a program smaller for as long as it shows the same thing.
import fc from 'fast-check';
import { accept, BadInput } from '../../core/bad-input.js';
import { type Bracketed, type Form, isSymbol } from '../../core/syntax/form.js';
import type { Syntax } from '../../core/syntax/language.js';
import { prettyForms } from '../../core/syntax/print-forms.js';
import { readSource } from '../../core/syntax/reader.js';
import { sourceOf } from '../../core/syntax/source.js';
import { explore } from '../../explorer/explore.js';
import { CalculusFault } from '../../explorer/faults.js';
import type { Shrunk } from './jobs.js';
import type { Judge } from './judge.js';

/** A number of programs, and not a time, so that every machine shrinks to the same one. */
const MOST_TRIES = 1000;
const MOST_WARNINGS = 3;

type Question = (text: string) => boolean;

/** How the generator made a program. */
export interface Origin {
  readonly programs: fc.Arbitrary<string>;
  readonly parameters: fc.Parameters<[string]>;
}

type Forms = readonly Form[];

/** The forms with one cut each: a form left out, a pair such as a binding left out, or a cut inside a form. */
function* cutsOf(forms: Forms, kind: Bracketed['kind'] | 'program'): Iterable<Forms> {
  for (const at of forms.keys()) {
    // A list keeps the name of its operation.
    if (at > 0 || kind !== 'list') yield forms.toSpliced(at, 1);
    if (kind !== 'list' && kind !== 'program' && at % 2 === 0) yield forms.toSpliced(at, 2);
  }
  for (const [at, form] of forms.entries()) {
    if (!('items' in form)) continue;
    // A form may give way to one of its parts, as (do e) to e, but not to the name of its operation.
    for (const part of form.items.slice(form.kind === 'list' ? 1 : 0)) yield forms.with(at, part);
    for (const items of cutsOf(form.items, form.kind)) yield forms.with(at, { ...form, items });
  }
}

/** The names that a `def` or a vector of bindings may bind. */
function boundNames(forms: Forms): string[] {
  return forms.flatMap((form) => {
    if (!('items' in form)) return [];
    const isDefinition =
      form.kind === 'list' && form.items[0] !== undefined && isSymbol(form.items[0], 'def');
    const targets = form.items.filter((_, at) =>
      isDefinition ? at === 1 : form.kind === 'vector' && at % 2 === 0,
    );
    return [
      ...targets.flatMap((target) => (target.kind === 'symbol' ? target.name : [])),
      ...boundNames(form.items),
    ];
  });
}

/** Without the name's binding and each form that has it as an argument. A fork can only go with its join. */
function withoutName(forms: Forms, name: string): Forms {
  const isUse = (form: Form): boolean => isSymbol('target' in form ? form.target : form, name);
  return forms.flatMap((form) => {
    if (isUse(form) || (form.kind === 'list' && form.items.some(isUse))) return [];
    if (!('items' in form)) return form;
    const place =
      form.kind === 'vector' ? form.items.findIndex((item, at) => at % 2 === 0 && isSymbol(item, name)) : -1;
    return { ...form, items: withoutName(place < 0 ? form.items : form.items.toSpliced(place, 2), name) };
  });
}

/** Cuts forms out of a program for as long as `isStillWanted`, which is also asked of text that is no program. */
export function prune(text: string, isStillWanted: (text: string) => boolean, syntax?: Syntax): string {
  const { forms } = accept(readSource(sourceOf(text, '<generated>')));
  const isWanted = (cut: Forms): boolean => isStillWanted(prettyForms(cut, syntax));
  let smallest = forms;
  // The cuts before the last that was made have been refused once, so they wait for the end of the round.
  for (let from = 0; ; ) {
    const names = [...new Set(boundNames(smallest))];
    const cuts = [...names.map((name) => withoutName(smallest, name)), ...cutsOf(smallest, 'program')];
    const cut = [...cuts.slice(from), ...cuts.slice(0, from)].find(isWanted);
    if (cut === undefined) return prettyForms(smallest, syntax);
    smallest = cut;
    from = cuts.indexOf(cut);
  }
}

/** Shrinks one program. `shows` says whether a text still shows what the program does. */
export class Shrinker {
  /** What the calculus's own code threw on the way. Such a text is passed over. */
  private readonly faults = new Set<string>();

  constructor(
    private readonly judge: Judge,
    private readonly shows: Question,
    private readonly mostTries = MOST_TRIES,
  ) {}

  /** The generator shrinks it first, if it made it, and then forms are cut out, if the calculus allows that. */
  shrink(text: string, origin: Origin | null): Shrunk {
    const smaller = (origin && this.byGenerator(origin)) ?? text;
    const smallest = this.judge.calculus.shrinksByGenerator ? smaller : this.byCutting(smaller);
    return { text: smallest, warnings: [...this.faults].slice(0, MOST_WARNINGS) };
  }

  private byGenerator({ programs, parameters }: Origin): string | undefined {
    const shows = this.rationed(this.shows);
    const isPassed = fc.property(programs, (text) => !shows(text));
    return fc.check(isPassed, parameters).counterexample?.[0];
  }

  /** No cut may bring in a new error, such as a missing argument. */
  private byCutting(text: string): string {
    const known = this.errorsOf(text);
    const hasNoNewError = (cut: string): boolean =>
      this.errorsOf(cut).every((error) => known.includes(error));
    const isWanted = this.rationed((cut) => this.shows(cut) && hasNoNewError(cut));
    return prune(text, isWanted, this.judge.semantics.calculus.syntax);
  }

  private errorsOf(text: string): string[] {
    const { outcomes } = explore(this.judge.modelOf(text), this.judge.limits);
    return outcomes.filter(({ status }) => status === 'error').map((outcome) => outcome.text);
  }

  /** Asks once about each text, and says no once its tries are used up, or if the text is no fit program. */
  private rationed(question: Question): Question {
    const answers = new Map<string, boolean>();
    let tries = 0;
    const ask = (text: string): boolean => {
      try {
        const answer = tries < this.mostTries && question(text);
        tries++;
        return answer;
      } catch (error) {
        if (error instanceof CalculusFault) this.faults.add(error.message);
        else if (!(error instanceof BadInput)) throw error;
        else if (error.problem.isFaultOfCalculus) this.faults.add(error.problem.message);
        return false;
      }
    };
    return (text) => {
      const answer = answers.get(text) ?? ask(text);
      answers.set(text, answer);
      return answer;
    };
  }
}
