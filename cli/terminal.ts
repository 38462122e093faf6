import { pollSometimes } from '../core/polling.js';
import { escapeUnprintable, maskUnprintable } from '../core/syntax/diagnostic.js';
import { coloured, plain, type Style } from './text/style.js';

const { stdout, stderr, env } = process;
const isCapable = env.TERM !== 'dumb';
const linesPerWrite = 10_000;
let statusLines = 0;

/** For standard output. */
export const style: Style = stdout.isTTY && isCapable && !env.NO_COLOR ? coloured : plain;

/** Lines of progress, which the next ones replace. They show on a terminal only. */
export function showStatus(...lines: string[]): void {
  if (!stderr.isTTY || !isCapable) return;
  const fitting = lines.slice(-Math.max(1, (stderr.rows || 24) - 1));
  const shown = fitting.map((line) => maskUnprintable(line).slice(0, (stderr.columns || 80) - 1));
  stderr.write(`${toStartOfStatus()}${shown.join('\x1b[K\n')}\x1b[K`);
  statusLines = shown.length;
}

function toStartOfStatus(): string {
  return statusLines > 1 ? `\r\x1b[${statusLines - 1}A\x1b[J` : '\r';
}

export function clearStatus(): void {
  if (statusLines > 0) stderr.write(`${toStartOfStatus()}\x1b[K`);
  statusLines = 0;
}

function maskedLine(line: string): string {
  if (style === plain) return maskUnprintable(line);
  const [first = '', ...rest] = line.split('\x1b');
  const masked = rest.map((part) => (/^\[\d\d?m/.test(part) ? '\x1b' : '\ufffd') + maskUnprintable(part));
  return maskUnprintable(first) + masked.join('');
}

/** Writes results. Of the controls in them, only the colours of `style` reach the screen. */
export function print(lines: readonly string[]): void {
  clearStatus();
  for (let start = 0; start < lines.length; start += linesPerWrite) {
    stdout.write(
      `${lines
        .slice(start, start + linesPerWrite)
        .map(maskedLine)
        .join('\n')}\n`,
    );
  }
}

export function warn(text: string): void {
  clearStatus();
  stderr.write(`${text.split('\n').map(maskUnprintable).join('\n')}\n`);
}

/** A copy of plain data in which no string can move the cursor, change colours or reorder the screen. */
function printable(data: unknown): unknown {
  if (typeof data === 'string') return escapeUnprintable(data.replaceAll('\n', '\\n'));
  if (typeof data !== 'object' || data === null) return data;
  pollSometimes();
  if (Array.isArray(data)) return data.map(printable);
  const copy: Record<string, unknown> = { ...data };
  for (const key in copy) copy[key] = printable(copy[key]);
  return copy;
}

export function jsonLines(data: unknown): string[] {
  return JSON.stringify(data, null, 2).split('\n').map(escapeUnprintable);
}

type Layout<Report> = (report: Report, style: Style) => readonly string[];

/** A command's report, as JSON or for people. */
export function linesOf<Report>(
  report: Report,
  { json }: { readonly json?: boolean },
  toLines: Layout<Report>,
): readonly string[] {
  return json ? jsonLines(report) : toLines(printable(report) as Report, style);
}

export function present<Report>(
  report: Report,
  flags: { readonly json?: boolean },
  toLines: Layout<Report>,
): void {
  print(linesOf(report, flags, toLines));
}
