import type { Local, Site } from '../../core/machine/code.js';
import { type Control, ObservingControl } from '../../core/machine/control.js';
import { Evaluator, type PausedControl, type PureResult } from '../../core/machine/evaluator.js';
import type { Frame } from '../../core/machine/frame.js';
import { Handle } from '../../core/values/handle.js';
import { printValue } from '../../core/values/print.js';
import { SortedMap } from '../../core/values/sorted-map.js';
import type { Value } from '../../core/values/value.js';
import { Vector } from '../../core/values/vector.js';

/** A name that the program gave a handle. Of two, the one with the lower `distance` is shown. */
export interface Label {
  readonly text: string;
  readonly distance: number;
}

export type Labels = Map<Handle, Label>;

/** A value that a rule gave to a context, and where the thread then stopped. */
export interface Resumption {
  readonly frames: Frame | null;
  readonly value: Value;
  readonly control: Control;
}

const DEEPEST_PATH = 2;
const LARGEST_COLLECTION = 256;
const LET_DISTANCE = DEEPEST_PATH + 1;

function offer(labels: Labels, handle: Handle, label: Label): void {
  if (label.distance < (labels.get(handle)?.distance ?? Infinity)) labels.set(handle, label);
}

function labelDefinition(labels: Labels, value: Value, text: string, distance: number): void {
  if (value instanceof Handle) offer(labels, value, { text, distance });
  const isCollection = value instanceof Vector || value instanceof SortedMap;
  if (!isCollection || distance === DEEPEST_PATH || value.size > LARGEST_COLLECTION) return;
  for (const [key, element] of value instanceof Vector ? value.toArray().entries() : value.entries()) {
    if (typeof element !== 'object') continue;
    labelDefinition(labels, element, `${text}[${printValue(key, { maxLength: 16 })}]`, distance + 1);
  }
}

function labelBinding(labels: Labels, { variable, isInLibrary }: Local, value: Value): void {
  if (isInLibrary || variable.origin === 'generated' || variable.name === '_') return;
  if (variable.origin === 'def') labelDefinition(labels, value, variable.name, 0);
  else if (value instanceof Handle) offer(labels, value, { text: variable.name, distance: LET_DISTANCE });
}

/** As a state will hold it. */
function plain(control: Control): Control {
  return control instanceof ObservingControl ? control.plain : control;
}

/**
 * Notes what evaluation binds. Steps are also evaluated that are never taken, and none is evaluated twice,
 * so the labels wait with the control that they led to until a step that is taken claims them.
 */
export class RecordingEvaluator extends Evaluator {
  resumptions: Resumption[] = [];
  private readonly bound: Labels;
  private readonly unclaimed = new WeakMap<Control, Labels>();

  constructor(maxSteps: number) {
    const bound: Labels = new Map();
    super(maxSteps, (local, value) => labelBinding(bound, local, value));
    this.bound = bound;
  }

  override resume(frames: Frame | null, value: Value): Control {
    const control = this.noting(super.resume(frames, value));
    this.resumptions.push({ frames, value, control: plain(control) });
    return control;
  }

  override call(frames: Frame | null, site: Site | null, callee: Value, args: readonly Value[]): Control {
    return this.noting(super.call(frames, site, callee, args));
  }

  override advance(paused: PausedControl): Control {
    return this.noting(super.advance(paused));
  }

  override callPure(callee: Value, args: readonly Value[]): PureResult {
    const result = super.callPure(callee, args);
    this.bound.clear();
    return result;
  }

  claim(control: Control): Labels | undefined {
    const labels = this.unclaimed.get(control);
    this.unclaimed.delete(control);
    return labels;
  }

  giveBack(control: Control, labels: Labels): void {
    const waiting = this.unclaimed.get(control) ?? new Map<Handle, Label>();
    for (const [handle, label] of labels) offer(waiting, handle, label);
    this.unclaimed.set(control, waiting);
  }

  private noting(control: Control): Control {
    if (this.bound.size > 0) this.giveBack(plain(control), this.bound);
    this.bound.clear();
    return control;
  }
}
