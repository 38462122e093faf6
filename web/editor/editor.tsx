import { invertedEffects, isolateHistory } from '@codemirror/commands';
import { type Diagnostic, setDiagnostics } from '@codemirror/lint';
import { StateEffect, Transaction } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import type { Place } from '../../workbench/reports/search.js';
import type { Problem, Program } from '../protocol.js';
import { extensions, showPlace } from './extensions.js';

interface Props {
  readonly program: Program;
  readonly problem: Problem | null;
  readonly place: Place | null;
  onType(change: Partial<Program>): void;
}

/** Goes with the text of another program, so that undoing it brings back the name and the variants too. */
const swap = StateEffect.define<{ readonly from: Program; readonly to: Program }>();

function swapsIn({ effects }: Transaction): { readonly from: Program; readonly to: Program }[] {
  return effects.flatMap((effect) => (effect.is(swap) ? [effect.value] : []));
}

const undoableSwaps = invertedEffects.of((transaction) =>
  swapsIn(transaction).map(({ from, to }) => swap.of({ from: to, to: from })),
);

function diagnosticsOf(problem: Problem | null, length: number): Diagnostic[] {
  if (!problem?.place || problem.place.end > length) return [];
  return [{ from: problem.place.start, to: problem.place.end, severity: 'error', message: problem.message }];
}

/** Scrolls the editor alone. On a narrow window the page must stay at the trace. */
function reveal(view: EditorView, offset: number): void {
  const { top, bottom } = view.lineBlockAt(offset);
  const { scrollTop, clientHeight } = view.scrollDOM;
  if (top < scrollTop || bottom > scrollTop + clientHeight) view.scrollDOM.scrollTop = top - clientHeight / 3;
}

export function Editor({ program, problem, place, onType }: Props): VNode {
  const { text } = program;
  const shown = useRef(program);
  const frame = useRef<HTMLDivElement>(null);
  const view = useMemo(() => {
    const listener = EditorView.updateListener.of(({ docChanged, transactions, state }) => {
      const isTyped = transactions.some((transaction) => !transaction.annotation(Transaction.remote));
      if (docChanged && isTyped)
        onType({ ...transactions.flatMap(swapsIn).at(-1)?.to, text: state.doc.toString() });
    });
    return new EditorView({ doc: text, extensions: [extensions, undoableSwaps, listener] });
  }, []);

  useLayoutEffect(() => {
    frame.current?.append(view.dom);
    return () => view.destroy();
  }, []);

  // Opening an example can be undone, so it never costs what was typed.
  useLayoutEffect(() => {
    const from = shown.current;
    shown.current = program;
    if (text === view.state.doc.toString()) return;
    view.dispatch({
      changes: { from: 0, to: view.state.doc.length, insert: text },
      effects: swap.of({ from, to: program }),
      annotations: [Transaction.remote.of(true), isolateHistory.of('full')],
    });
    view.scrollDOM.scrollTop = 0;
  }, [program]);

  useLayoutEffect(() => {
    view.dispatch(setDiagnostics(view.state, diagnosticsOf(problem, view.state.doc.length)));
  }, [problem]);

  useLayoutEffect(() => {
    view.dispatch({ effects: showPlace.of(place) });
    if (place !== null && !view.hasFocus && place.start <= view.state.doc.length) reveal(view, place.start);
  }, [place]);

  return <div class="editor" ref={frame} />;
}
