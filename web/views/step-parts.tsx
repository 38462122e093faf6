// The pieces that the trace and the stepper both show.
import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef } from 'preact/hooks';
import { counted } from '../../core/wording.js';
import type { Outcome, Place } from '../../workbench/reports/search.js';
import {
  actorText,
  changeText,
  changeTexts,
  reductionText,
  type StepReport,
} from '../../workbench/reports/trace.js';
import type { Fact, Term } from '../../workbench/stepper.js';

/** Keeps the editor's mark on `place` for as long as the view shows. */
export function usePlace(place: Place | null, onPlace: (place: Place | null) => void): void {
  useEffect(() => {
    onPlace(place);
    return () => onPlace(null);
  }, [place]);
}

export function Marked({ term }: { readonly term: Term }): VNode {
  return (
    <code>
      {term.before}
      <mark class="redex">{term.redex}</mark>
      {term.after}
    </code>
  );
}

export function SourceLine({ text, place }: { readonly text: string; readonly place: Place }): VNode {
  const from = place.start - (place.column - 1);
  const [line = ''] = text.slice(from).split('\n', 1);
  const [start, end] = [place.start - from, place.end - from];
  const term = {
    before: line.slice(0, start).trimStart(),
    redex: line.slice(start, end),
    after: line.slice(end),
  };
  return <Marked term={term} />;
}

/** A list has no room for the name of a task. */
export function StepCells({
  step,
  withTask,
}: {
  readonly step: StepReport;
  readonly withTask?: boolean;
}): VNode {
  return (
    <>
      <span class="actor">{withTask ? actorText(step) : step.thread}</span>
      <span class="rule-name">{step.rule}</span>
      <code>{reductionText(step)}</code>
    </>
  );
}

/** Steps that cannot be chosen. It opens at the last. */
export function Taken({ steps }: { readonly steps: readonly StepReport[] }): VNode {
  const list = useRef<HTMLOListElement>(null);
  useLayoutEffect(() => list.current?.scrollTo(0, list.current.scrollHeight), [steps]);
  return (
    <ol class="steps taken" aria-label="Steps taken" ref={list}>
      {steps.map((step) => (
        <li key={step.number}>
          <span class="number">{step.number}</span>
          <StepCells step={step} />
        </li>
      ))}
    </ol>
  );
}

export function Changes({ step }: { readonly step: StepReport }): VNode {
  const texts = changeTexts(step.changes);
  if (texts.length === 0 && step.raises === null) return <span class="faint">only the term</span>;
  return (
    <ul class="changes">
      {texts.map((text) => (
        <li key={text}>{text}</li>
      ))}
      {step.raises && <li class="fails">{step.raises.message}</li>}
    </ul>
  );
}

export function Facts({ facts }: { readonly facts: readonly Fact[] }): VNode {
  if (facts.length === 0) return <span class="faint">nothing but its threads</span>;
  return (
    <ul class="facts">
      {facts.map(({ subject, facet, value }, index) => (
        <li key={index}>{changeText({ subject, facet, before: null, after: value })}</li>
      ))}
    </ul>
  );
}

export function OutcomeLine({
  outcome,
  taken,
}: {
  readonly outcome: Outcome;
  readonly taken: number;
}): VNode {
  return (
    <p class="outcome" tabIndex={-1}>
      Outcome after {counted(taken, 'step')}:{' '}
      <code class={outcome.status === 'done' ? '' : 'fails'}>{outcome.text}</code>
    </p>
  );
}
