import { join } from 'node:path';
import { LimitReached } from '../core/errors.js';

const MOST_SECONDS = 60;

/**
 * graphviz-cli cannot be stopped, works only on a main thread, and warns of every font and character that
 * it has no measures for. So its command is run, and not its library.
 */
export async function svgOf(dot: string, signal?: AbortSignal, msLeft = Infinity): Promise<string> {
  const { execFile } = await import('node:child_process');
  const { createRequire } = await import('node:module');
  const library = createRequire(import.meta.url).resolve('graphviz-cli');
  const args = [join(library, '../../bin/graphviz.cjs'), '-Tsvg'];
  const timeout = Math.ceil(Math.min(msLeft, MOST_SECONDS * 1000));
  const patience = timeout < MOST_SECONDS * 1000 ? 'before --timeout' : `in ${MOST_SECONDS} s`;
  const options = { signal, timeout, maxBuffer: Infinity };
  return new Promise((resolve, reject) => {
    const child = execFile(process.execPath, args, options, (error, svg, warnings) => {
      if (error === null) return resolve(svg);
      if (signal?.aborted || error.signal === 'SIGINT')
        return reject(new LimitReached('The drawing was interrupted.'));
      const why = error.killed
        ? `found no layout ${patience}`
        : `failed: ${warnings.trim().split('\n').at(-1)}`;
      reject(new LimitReached(`Graphviz ${why}. Write a .dot file, or make the program smaller.`));
    });
    // If the process ends early, the callback says why.
    child.stdin?.on('error', () => undefined).end(dot);
  });
}
