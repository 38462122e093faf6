import { sourceExcerpt } from '../syntax/diagnostic.js';
import { Fn } from '../values/functions.js';
import type { Value } from '../values/value.js';
import { Closure } from './closure.js';
import { Point, type Site } from './code.js';
import { type Control, computing, failing, spinning } from './control.js';
import type { Frame } from './frame.js';
import { CodeWriter, callText, firstFew, headAt, type ShowValue } from './readback-code.js';

/** `E[redex]` on one line: `before + redex + after`. */
export interface Term {
  readonly before: string;
  readonly redex: string;
  readonly after: string;
}

const LONGEST_REDEX = 60;
const LONGEST_FUNCTION = 32;
const LONGEST_SIDE = 100;
const MOST_FRAMES = 1000;
// Neither source excerpts nor shown values contain control characters.
const HOLE = '\0';

/** A function's name, or else the start of its text. */
export function functionText(fn: Fn): string {
  if (fn.name !== null) return fn.name;
  const site = fn instanceof Closure ? fn.procedure.site : null;
  const text = site === null ? '' : sourceExcerpt(site.position, LONGEST_FUNCTION);
  return /^(#\(|\(fn\b)/.test(text) ? text : '(fn …)';
}

function namingFunctions(show: ShowValue): ShowValue {
  return (value) => (value instanceof Fn ? functionText(value) : show(value).replaceAll(HOLE, '\ufffd'));
}

/** Whether the value is a body that the special form at `site` wrapped in a function. */
function isBodyOf(site: Site, value: Value): boolean {
  return value instanceof Closure && value.procedure.site?.position.start === site.position.start;
}

/** The operation that a thread stands at, with its arguments' values; or its value, once it has finished. */
export function redexOf(control: Control, show: ShowValue): string {
  const { operation, args, site, result } = control;
  const showValue = namingFunctions(show);
  if (result !== undefined) return showValue(result);
  if (operation === failing || operation === computing || operation === spinning) {
    return site === null ? '' : sourceExcerpt(site.position, LONGEST_REDEX);
  }
  const isBody = (value: Value): boolean => site !== null && isBodyOf(site, value);
  if (site !== null && args.some(isBody) && headAt(site) === operation.name) {
    return sourceExcerpt(site.position, LONGEST_REDEX);
  }
  return callText(
    operation.name,
    firstFew(args, (value) => (isBody(value) ? '…' : showValue(value))),
  );
}

function isInLibrary(frame: Frame | null): boolean {
  return frame?.point instanceof Point && frame.point.isInLibrary;
}

/** One frame as a form with a hole. */
function layerOf(frame: Frame, show: ShowValue): string {
  const { point, environment, values, site, outer } = frame;
  if (!(point instanceof Point)) return callText(point.name, [HOLE]);
  if (point.isInLibrary) {
    const isFolded = isInLibrary(outer) && outer?.site === site;
    return isFolded ? HOLE : `(${headAt(site) ?? '…'} … ${HOLE})`;
  }
  const { code, index } = point;
  const writer = new CodeWriter(environment, show);
  if (code.kind === 'let') return writer.sequence(code, index, HOLE);
  const later = writer.writeAll(code.parts.slice(index + 1));
  if (code.kind === 'if') return callText('if', [HOLE, ...later]);
  const [callee = HOLE, ...args] = [...firstFew(values, show), HOLE, ...later];
  return callText(code.parts[0]?.kind === 'variable' && code.site === null ? 'recur' : callee, args);
}

/** A thread's state as a term. Only the part of the context that is nearest to the redex is written. */
export function readBack(control: Control, show: ShowValue): Term {
  const showValue = namingFunctions(show);
  let before = '';
  let after = '';
  let frame = control.frames;
  for (let count = 0; frame !== null && count < MOST_FRAMES && before.length < LONGEST_SIDE; count++) {
    const [opening = '', closing = ''] = layerOf(frame, showValue).split(HOLE);
    before = opening + before;
    after += closing;
    frame = frame.outer;
  }
  const isCutBefore = frame !== null || before.length > LONGEST_SIDE;
  const isCutAfter = frame !== null || after.length > LONGEST_SIDE;
  return {
    before: isCutBefore ? `…${before.slice(-LONGEST_SIDE).replace(/^\p{Cs}/u, '')}` : before,
    redex: redexOf(control, show),
    after: isCutAfter ? `${after.slice(0, LONGEST_SIDE).replace(/\p{Cs}$/u, '')}…` : after,
  };
}
