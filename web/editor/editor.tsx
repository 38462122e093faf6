import { isolateHistory } from '@codemirror/commands';
import { type Diagnostic, setDiagnostics } from '@codemirror/lint';
import { Transaction } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import type { Place } from '../../workbench/reports/search.js';
import type { Problem } from '../protocol.js';
import { extensions, showPlace } from './extensions.js';

interface Props {
  readonly text: string;
  readonly problem: Problem | null;
  readonly place: Place | null;
  onType(text: string): void;
}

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

export function Editor({ text, problem, place, onType }: Props): VNode {
  const frame = useRef<HTMLDivElement>(null);
  const view = useMemo(() => {
    const listener = EditorView.updateListener.of(({ docChanged, transactions, state }) => {
      const isTyped = transactions.some((transaction) => !transaction.annotation(Transaction.remote));
      if (docChanged && isTyped) onType(state.doc.toString());
    });
    return new EditorView({ doc: text, extensions: [extensions, listener] });
  }, []);

  useLayoutEffect(() => {
    frame.current?.append(view.dom);
    return () => view.destroy();
  }, []);

  // Opening an example can be undone, so it never costs what was typed.
  useLayoutEffect(() => {
    if (text === view.state.doc.toString()) return;
    view.dispatch({
      changes: { from: 0, to: view.state.doc.length, insert: text },
      annotations: [Transaction.remote.of(true), isolateHistory.of('full')],
    });
    view.scrollDOM.scrollTop = 0;
  }, [text]);

  useLayoutEffect(() => {
    view.dispatch(setDiagnostics(view.state, diagnosticsOf(problem, view.state.doc.length)));
  }, [problem]);

  useLayoutEffect(() => {
    view.dispatch({ effects: showPlace.of(place) });
    if (place !== null && !view.hasFocus && place.start <= view.state.doc.length) reveal(view, place.start);
  }, [place]);

  return <div class="editor" ref={frame} />;
}
