import { BadInput, refuse } from '../../core/bad-input.js';
import { LimitReached } from '../../core/errors.js';
import { capitalised } from '../../core/wording.js';
import type { Witness } from '../../workbench/reports/trace.js';
import type { Choice, Path, Program, Reply, Request, Services } from '../protocol.js';
import { Pictures } from './pictures.js';
import { read } from './reading.js';
import { Searches } from './searches.js';
import { Stepper } from './stepper.js';

function reply(message: Reply): void {
  self.postMessage(message);
}

const searches = new Searches((progress) => reply({ progress }));
const stepper = new Stepper();
const pictures = new Pictures();

function witnessOf(program: Program, run: Choice | Path): Witness {
  if ('kind' in run) return searches.witness(run);
  return { execution: stepper.follow(program, run).execution, other: null, explanation: null };
}

const services: Services = {
  read,
  explore: (program) => searches.explore(program),
  check: (program) => searches.check(program),
  trace: (finding) => searches.trace(finding),
  moment: (choice, stepNumber) => searches.moment(choice, stepNumber),
  step: (program, path, runsOn) => stepper.step(program, path, runsOn),
  diagram: (program, run) =>
    pictures.diagram(witnessOf(program, run ?? refuse('There is no execution yet.'))),
  stateGraph: (program, run) => pictures.stateGraph(program, run ? witnessOf(program, run) : undefined),
  layOut: (dot) => pictures.layOut(dot),
};

function failureOf(error: unknown): string {
  if (error instanceof BadInput) return error.problem.message;
  if (error instanceof LimitReached) return capitalised(error.message);
  return `Internal error: ${error instanceof Error ? error.message : String(error)}`;
}

self.onmessage = async ({ data }: MessageEvent<Request>) => {
  if (data === 'stop') {
    searches.stop();
    pictures.stop();
    return;
  }
  const { id, service, args } = data;
  try {
    reply({ id, value: await Reflect.apply(services[service], services, args) });
  } catch (error) {
    reply({ id, failure: failureOf(error) });
  }
};
