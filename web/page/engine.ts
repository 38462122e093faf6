import type { Progress } from '../../workbench/limits.js';
import type { Reply, Request, Services, Stoppable } from '../protocol.js';

/** How long a worker gets to wind up and hand over what it has found. */
const graceMs = 2000;

/** A worker reads these from its address. */
const settings = new URLSearchParams({ timeout: new URLSearchParams(location.search).get('timeout') ?? '' });

interface Pending {
  resolve(value: unknown): void;
  reject(error: Error): void;
}

/** Calls the services of a Web Worker, which starts when it is first needed. */
export class Engine {
  onProgress: (progress: Progress) => void = () => undefined;
  private worker: Worker | null = null;
  private readonly pending = new Map<number, Pending>();
  private lastId = 0;

  call<Name extends keyof Services>(
    service: Name,
    ...args: Parameters<Services[Name]>
  ): Promise<Awaited<ReturnType<Services[Name]>>> {
    const id = ++this.lastId;
    return new Promise((resolve, reject) => {
      this.pending.set(id, { resolve, reject });
      this.send({ id, service, args });
    });
  }

  /** Asks the work to end with what it has found. A worker that does not stop its search is ended. */
  stop(work: Stoppable): void {
    const waiting = [...this.pending.keys()];
    this.send({ stop: work });
    if (work === 'search')
      setTimeout(() => waiting.some((id) => this.pending.has(id)) && this.end(), graceMs);
  }

  /** Ends at once whatever is under way. */
  abandon(): void {
    if (this.pending.size > 0) this.end();
  }

  end(reason = 'Stopped.'): void {
    this.worker?.terminate();
    this.worker = null;
    for (const { reject } of this.pending.values()) reject(new Error(reason));
    this.pending.clear();
  }

  private send(request: Request): void {
    if (this.worker === null) {
      this.worker = new Worker(`worker.js?${settings}`, { type: 'module' });
      this.worker.onmessage = ({ data }: MessageEvent<Reply>) => this.receive(data);
      this.worker.onerror = ({ message }) =>
        this.end(message || 'The explorer could not be loaded. Is the server still running?');
    }
    this.worker.postMessage(request);
  }

  private receive(reply: Reply): void {
    if ('progress' in reply) {
      this.onProgress(reply.progress);
      return;
    }
    const pending = this.pending.get(reply.id);
    this.pending.delete(reply.id);
    if ('failure' in reply) pending?.reject(new Error(reply.failure));
    else pending?.resolve(reply.value);
  }
}

/** One worker for each job, so that a long search holds up neither the editor nor the stepper. */
export const engines = {
  reader: new Engine(),
  searcher: new Engine(),
  comparer: new Engine(),
  stepper: new Engine(),
  painter: new Engine(),
};

/** Has the workers load the modules of `serve --calculus` afresh. Gives false if they have these already. */
export function loadModules(stamp: string | null): boolean {
  if (stamp === null || stamp === settings.get('modules')) return false;
  settings.set('modules', stamp);
  for (const engine of Object.values(engines)) engine.end();
  return true;
}
