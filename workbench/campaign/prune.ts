import { accept } from '../../core/bad-input.js';
import type { Form } from '../../core/syntax/form.js';
import type { Syntax } from '../../core/syntax/language.js';
import { prettyForms } from '../../core/syntax/print-forms.js';
import { readSource } from '../../core/syntax/reader.js';
import { sourceOf } from '../../core/syntax/source.js';

type Forms = readonly Form[];

/** The forms with one cut each: a form left out, a pair such as a binding left out, or a cut inside a form. */
function* cutsOf(forms: Forms, hasPairs: boolean): Iterable<Forms> {
  for (const at of forms.keys()) {
    yield forms.toSpliced(at, 1);
    if (hasPairs && at % 2 === 0) yield forms.toSpliced(at, 2);
  }
  for (const [at, form] of forms.entries()) {
    if (!('items' in form)) continue;
    // A form may give way to one of its parts, as (do e) to e, but not to the name of its operation.
    for (const part of form.items.slice(form.kind === 'list' ? 1 : 0)) yield forms.with(at, part);
    for (const items of cutsOf(form.items, form.kind !== 'list')) yield forms.with(at, { ...form, items });
  }
}

/** Cuts forms out of a program for as long as `isStillWanted`, which is also asked of text that is no program. */
export function prune(text: string, isStillWanted: (text: string) => boolean, syntax?: Syntax): string {
  const { forms } = accept(readSource(sourceOf(text, '<generated>')));
  const isWanted = (cut: Forms): boolean => isStillWanted(prettyForms(cut, syntax));
  let smallest = forms;
  // The cuts before the last that was made have been refused once, so they wait for the end of the round.
  for (let from = 0; ; ) {
    const cuts = [...cutsOf(smallest, false)];
    const cut = [...cuts.slice(from), ...cuts.slice(0, from)].find(isWanted);
    if (cut === undefined) return prettyForms(smallest, syntax);
    smallest = cut;
    from = cuts.indexOf(cut);
  }
}
