import { BadInput, refuse } from '../../core/bad-input.js';
import { LimitReached } from '../../core/errors.js';
import { capitalised } from '../../core/wording.js';
import { CalculusFault } from '../../workbench/limits.js';
import { TooLarge } from '../../workbench/reports/pictures/index.js';
import type { Witness } from '../../workbench/reports/trace.js';
import type { Choice, Path, Program, Reply, Request, Services } from '../protocol.js';
import { Pictures } from './pictures.js';
import { loadCalculi, read } from './reading.js';
import { Searches } from './searches.js';
import { Stepper } from './stepper.js';

function reply(message: Reply): void {
  self.postMessage(message);
}

const settings = new URLSearchParams(location.search);
const loading = settings.has('modules') ? loadCalculi() : undefined;
const searches = new Searches(reply, Number(settings.get('timeout')));
const stepper = new Stepper();
const pictures = new Pictures();

function witnessOf(program: Program, run: Choice | Path | null): Witness {
  if (run === null) return refuse('There is no execution yet.');
  if ('kind' in run) return searches.witness(run);
  return { execution: stepper.follow(program, run).execution, other: null, explanation: null };
}

const services: Services = {
  read,
  explore: (program) => searches.explore(program),
  check: (program) => searches.check(program),
  trace: (finding) => searches.trace(finding),
  moment: (choice, stepNumber) => searches.moment(choice, stepNumber),
  compare: (program, against) => searches.compare(program, against),
  step: (program, request) => stepper.step(program, request),
  diagram: (program, run) => pictures.diagram(witnessOf(program, run)),
  stateGraph: (program, run) =>
    pictures.stateGraph(program, run ? witnessOf(program, run) : undefined, false),
  pathGraph: (program, run) => pictures.stateGraph(program, witnessOf(program, run), true),
  layOut: (dot) => pictures.layOut(dot),
};

function failureOf(error: unknown): string {
  if (error instanceof BadInput) return error.problem.message;
  if (error instanceof TooLarge) return `${error.problem} Make the program smaller.`;
  if (error instanceof LimitReached || error instanceof CalculusFault) return capitalised(error.message);
  return `Internal error: ${error instanceof Error ? error.message : String(error)}`;
}

self.onmessage = async ({ data }: MessageEvent<Request>) => {
  if ('stop' in data) {
    (data.stop === 'search' ? searches : pictures).stop();
    return;
  }
  const { id, service, args } = data;
  try {
    // Without modules the work starts at once, so that no stop can overtake it.
    if (loading !== undefined) await loading;
    reply({ id, value: await Reflect.apply(services[service], services, args) });
  } catch (error) {
    reply({ id, failure: failureOf(error) });
  }
};
