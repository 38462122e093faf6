import Panzoom, { type PanzoomObject } from '@panzoom/panzoom';
import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';

const panPixels = 60;
const zoomFactor = 1.4;
/** Below this share of a picture's own size, its text cannot be read. */
const readable = 0.5;
/** A wide picture opens at least this high, as a share of the frame. */
const leastHeight = 0.25;
const pixelsPerPoint = 4 / 3;

type Action = (view: PanzoomObject) => void;

const pan =
  (right: number, down: number): Action =>
  (view) => {
    const distance = panPixels / view.getScale();
    view.pan(-right * distance, -down * distance, { relative: true });
  };
const zoomIn: Action = (view) => view.zoom(view.getScale() * zoomFactor);
const zoomOut: Action = (view) => view.zoom(view.getScale() / zoomFactor);
const fit: Action = (view) => view.reset({ animate: false, startScale: 1, startY: 0 });

const keys: Readonly<Record<string, Action>> = {
  ArrowLeft: pan(-1, 0),
  ArrowRight: pan(1, 0),
  ArrowUp: pan(0, -1),
  ArrowDown: pan(0, 1),
  '+': zoomIn,
  '=': zoomIn,
  '-': zoomOut,
  '0': fit,
};

/** A picture that cannot be read whole opens at its top, as wide as the frame. Scale 1 is the whole. */
function openingOf(svg: SVGSVGElement, frame: HTMLElement): { startScale: number; startY: number } {
  const width = svg.viewBox.baseVal.width * pixelsPerPoint;
  const height = svg.viewBox.baseVal.height * pixelsPerPoint;
  const across = Math.min(1, frame.clientWidth / width);
  const whole = Math.min(across, frame.clientHeight / height);
  if (whole >= readable) return { startScale: 1, startY: 0 };
  const startScale =
    Math.max(across, Math.min(readable, (leastHeight * frame.clientHeight) / height)) / whole;
  return { startScale, startY: Math.max(0, (height * whole - frame.clientHeight / startScale) / 2) };
}

function save(svg: string, fileName: string): void {
  const link = document.createElement('a');
  link.href = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`;
  link.download = fileName;
  link.click();
}

interface Props {
  readonly svg: string | null;
  readonly fileName: string;
  /** More controls. */
  readonly children: ComponentChildren;
}

/** A picture with pan and zoom, by pointer or by keyboard. */
export function Viewer({ svg, fileName, children }: Props): VNode {
  const sheet = useRef<HTMLDivElement>(null);
  const view = useRef<PanzoomObject | null>(null);
  const act = (action: Action): void => void (view.current && action(view.current));

  useLayoutEffect(() => {
    if (sheet.current === null || svg === null) return;
    const picture = new DOMParser().parseFromString(svg, 'image/svg+xml').querySelector('svg');
    if (picture === null) return;
    sheet.current.replaceChildren(picture);
    const opening = openingOf(picture, sheet.current);
    const maxScale = 20 * opening.startScale;
    const panzoom = Panzoom(sheet.current, {
      ...opening,
      canvas: true,
      minScale: 0.5,
      maxScale,
      cursor: 'grab',
    });
    view.current = panzoom;
    return () => panzoom.destroy();
  }, [svg]);

  function press(event: KeyboardEvent): void {
    const action = keys[event.key];
    if (action === undefined || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    act(action);
  }

  return (
    <>
      <div class="controls">
        <button type="button" aria-label="Zoom in" disabled={!svg} onClick={() => act(zoomIn)}>
          +
        </button>
        <button type="button" aria-label="Zoom out" disabled={!svg} onClick={() => act(zoomOut)}>
          −
        </button>
        <button type="button" disabled={!svg} onClick={() => act(fit)}>
          Fit
        </button>
        <button type="button" disabled={!svg} onClick={() => svg && save(svg, fileName)}>
          Save SVG
        </button>
        {children}
      </div>
      {svg !== null && (
        <div
          class="viewer"
          role="application"
          aria-label="Picture. The arrow keys pan, + and - zoom, and 0 fits."
          // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes keys
          tabIndex={0}
          onKeyDown={press}
          onWheel={(event) => view.current?.zoomWithWheel(event)}
        >
          <div ref={sheet} />
        </div>
      )}
    </>
  );
}
