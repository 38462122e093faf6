/** `1,234`. `toLocaleString` would load the locale data, which takes longer than a small search. */
export function grouped(number: number): string {
  return String(Math.round(number)).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** `1 state`, `1,234 states`. */
export function counted(number: number, noun: string, plural = `${noun}s`): string {
  return `${grouped(number)} ${number === 1 ? noun : plural}`;
}

export function duration(ms: number): string {
  return ms < 1000 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(1)} s`;
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** `a, b and c`. Of many more than `most`, the rest are counted: `a, b and 7 more`. */
export function listed(all: readonly string[], most = Infinity): string {
  const items = all.length > most + 1 ? [...all.slice(0, most), `${all.length - most} more`] : all;
  return items.length <= 1 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;
}
