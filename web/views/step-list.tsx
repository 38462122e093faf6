import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { counted } from '../../core/wording.js';
import type { StepReport } from '../../workbench/reports/trace.js';
import { StepCells } from './step-parts.js';

/** Of a long trace, only this many steps on each side of the current one are in the page. */
const reach = 500;
const moves: Readonly<Record<string, number>> = {
  ArrowUp: -1,
  ArrowLeft: -1,
  ArrowDown: 1,
  ArrowRight: 1,
  PageUp: -10,
  PageDown: 10,
  Home: -Infinity,
  End: Infinity,
};

interface Props {
  readonly steps: readonly StepReport[];
  readonly current: number;
  /** The numbers of the steps that an explanation rests on. */
  readonly cited: ReadonlySet<number | null>;
  onMove(number: number): void;
}

/** Scrolls the list alone, and not the page around it. */
function reveal(list: HTMLElement, row: HTMLElement): void {
  const lowest = row.offsetTop + row.offsetHeight - list.clientHeight;
  list.scrollTop = Math.min(row.offsetTop, Math.max(list.scrollTop, lowest));
}

export function StepList({ steps, current, cited, onMove }: Props): VNode {
  const list = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const row = document.getElementById(`step-${current}`);
    if (list.current !== null && row !== null) reveal(list.current, row);
  }, [current]);

  function move(event: KeyboardEvent): void {
    const offset = moves[event.key];
    if (offset === undefined || event.altKey) return;
    event.preventDefault();
    onMove(current + offset);
  }

  const [from, to] = [Math.max(0, current - reach), Math.min(steps.length, current + reach)];
  return (
    <>
      {from > 0 && (
        <button type="button" class="gap" onClick={() => onMove(from)}>
          {counted(from, 'earlier step')}…
        </button>
      )}
      <div
        class="steps"
        ref={list}
        role="listbox"
        aria-label="Steps"
        aria-activedescendant={`step-${current}`}
        tabIndex={0}
        onKeyDown={move}
      >
        {steps.slice(from, to).map((step) => (
          // biome-ignore lint/a11y/useFocusableInteractive lint/a11y/useKeyWithClickEvents: the list has the focus and the keys
          <div
            key={step.number}
            id={`step-${step.number}`}
            class={cited.has(step.number) ? 'cited' : ''}
            role="option"
            aria-selected={step.number === current}
            onClick={() => onMove(step.number)}
          >
            <span class="number">{step.number}</span>
            <StepCells step={step} />
          </div>
        ))}
      </div>
      {to < steps.length && (
        <button type="button" class="gap" onClick={() => onMove(to + 1)}>
          {counted(steps.length - to, 'later step')}…
        </button>
      )}
    </>
  );
}
