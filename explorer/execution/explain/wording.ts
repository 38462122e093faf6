import type { Position } from '../../../core/syntax/source.js';
import { listed as listedUpTo } from '../../../core/wording.js';

export const MOST_LISTED = 8;

export function listed(items: readonly string[]): string {
  return listedUpTo(items, MOST_LISTED);
}

export function atLineOf(position: Position | null): string {
  return position === null ? '' : ` (line ${position.line})`;
}

export function sentence(text: string): string {
  return /[.!?]$/.test(text) ? text : `${text}.`;
}
