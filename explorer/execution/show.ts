import type { Show } from '../../core/calculus/story.js';
import { Site } from '../../core/machine/code.js';
import { Control } from '../../core/machine/control.js';
import { functionText, redexOf } from '../../core/machine/readback.js';
import { isRecord } from '../../core/structure/digest.js';
import { escapeUnprintable } from '../../core/syntax/diagnostic.js';
import { Fn } from '../../core/values/functions.js';
import { Handle } from '../../core/values/handle.js';
import { Keyword } from '../../core/values/keyword.js';
import { printValue } from '../../core/values/print.js';
import { SortedMap } from '../../core/values/sorted-map.js';
import { SortedSet } from '../../core/values/sorted-set.js';
import type { Value } from '../../core/values/value.js';
import { Vector } from '../../core/values/vector.js';

const LONGEST = 80;
const VALUE_CLASSES = [Handle, Keyword, Vector, SortedMap, SortedSet, Fn];

function isValue(shown: unknown): shown is Value {
  return shown === null || typeof shown !== 'object' || VALUE_CLASSES.some((type) => shown instanceof type);
}

/** Writes items until they have used up `room`. */
function joinWithin<Item>(
  items: readonly Item[],
  separator: string,
  room: number,
  write: (item: Item, room: number) => string,
): string {
  let text = '';
  for (const item of items) {
    if (text !== '') text += separator;
    if (text.length >= room) return `${text}…`;
    text += write(item, room - text.length);
  }
  return text;
}

export function showing(nameOf: (handle: Handle) => string, longest = LONGEST): Show {
  function write(shown: unknown, room: number): string {
    if (shown === undefined) return 'nil';
    if (shown instanceof Handle) return nameOf(shown);
    if (shown instanceof Fn) return functionText(shown);
    if (isValue(shown)) return printValue(shown, { handle: nameOf, maxLength: Math.max(room, 12) });
    if (Array.isArray(shown)) return `[${joinWithin(shown, ' ', room - 2, write)}]`;
    if (shown instanceof Control) return redexOf(shown, show);
    if (shown instanceof Site) return `line ${shown.position.line}`;
    if (!isRecord(shown as object)) return '…';
    const fields = Object.entries(shown as object).filter(([, field]) => field !== undefined);
    return `{${joinWithin(fields, ', ', room - 2, ([key, field], left) => `${key} ${write(field, left)}`)}}`;
  }
  const show: Show = (shown) => escapeUnprintable(write(shown, longest));
  return show;
}
