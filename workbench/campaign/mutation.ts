// Which premises are needed: drops each in turn, and looks for a program that notices.
import { refuse } from '../../core/bad-input.js';
import { isPremise, partsOf } from '../../core/calculus/rule.js';
import { dropping } from '../../core/calculus/variant.js';
import { didYouMean } from '../../core/suggest.js';
import type { Fuzzer } from './fuzzer.js';
import { inOrder } from './in-order.js';
import type { Executor, Fate, JobOf, Surveyed } from './jobs.js';

const PROGRAMS_PER_SURVEY = 10;
/** Most premises are exercised by most programs, and trying them all would take too long. */
const MOST_PROGRAMS_PER_MUTANT_SHARE = 0.25;
const LEAST_PROGRAMS_PER_MUTANT = 50;

export interface MutationRequest {
  /** How many programs to generate. */
  readonly runs: number;
  /** The texts of more programs. */
  readonly examples?: readonly string[];
  /** Only the premises of these. */
  readonly rules?: readonly string[];
  onProgress?(text: string): void;
}

interface Mutant {
  readonly rule: string;
  readonly premise: string;
  readonly text: string;
  /** The variant that drops it. */
  readonly variant: string;
}

export interface PremiseReport extends Mutant {
  /** `unknown` if the work was stopped first. */
  readonly status: Fate['status'] | 'unknown';
  /** The theorem that breaks without it. */
  readonly theorem: { readonly property: string; readonly source: string | null } | null;
  /** The text of an .ilv file that shows a `killed` or a `differs`, with expectations. */
  readonly program: string | null;
  readonly explanation: string | null;
  /** For a survivor, the programs on which dropping it is known to change no outcome and break no theorem. */
  readonly decided: number | null;
  /** The programs in which it alone stops its rule somewhere. */
  readonly exercised: number;
}

export interface MutationReport {
  readonly calculus: string;
  readonly variants: readonly string[];
  readonly seed: number;
  readonly complete: boolean;
  /** The programs that were tried, and those of them that were too large to search without reduction. */
  readonly programs: number;
  readonly tooLarge: number;
  readonly premises: readonly PremiseReport[];
}

function mutantsOf({ judge }: Fuzzer, wanted: readonly string[] | undefined): Mutant[] {
  const { calculus, rules } = judge.semantics;
  const names = rules.map(({ name }) => name);
  for (const name of wanted?.filter((asked) => !names.includes(asked)) ?? []) {
    refuse(`${calculus.name} has no rule named ${name}.${didYouMean(name, names)}`);
  }
  const mutants = rules
    .filter(({ name }) => wanted?.includes(name) ?? true)
    .flatMap((rule) =>
      partsOf(rule)
        .lines.filter(isPremise)
        .map(({ name, text }) => ({
          rule: rule.name,
          premise: name,
          text,
          variant: dropping(rule.name, name),
        })),
    );
  if (mutants.length > 0) return mutants;
  return refuse(
    `There is nothing to drop: ${wanted?.join(', ') ?? calculus.name} has no premise made by premise().`,
  );
}

function* surveysOf({ plan }: Fuzzer, { runs, examples = [] }: MutationRequest): Iterable<JobOf<'survey'>> {
  for (const text of examples) yield { kind: 'survey', plan, examples: [text], first: 0, size: 0 };
  for (let first = 0; first < runs; first += PROGRAMS_PER_SURVEY) {
    yield { kind: 'survey', plan, examples: [], first, size: Math.min(PROGRAMS_PER_SURVEY, runs - first) };
  }
}

/** Every example that exercises it, and generated programs of all sizes that do. The smallest come first. */
function programsFor(exercising: readonly Surveyed[], runs: number): Surveyed[] {
  const most = Math.max(LEAST_PROGRAMS_PER_MUTANT, runs * MOST_PROGRAMS_PER_MUTANT_SHARE);
  const bySize = exercising.toSorted((left, right) => left.states - right.states);
  const all = bySize.filter(({ index }) => index !== null);
  const share = Math.min(1, most / all.length);
  const generated = all.filter((_, at) => Math.floor(at * share) > Math.floor((at - 1) * share));
  return bySize.filter((program) => program.index === null || generated.includes(program));
}

function premiseReport(
  mutant: Mutant,
  fate: Fate | null,
  exercised: number,
  unchanged: number,
): PremiseReport {
  return {
    ...mutant,
    status: fate?.status ?? 'unknown',
    theorem: fate?.status === 'killed' ? fate.theorem : null,
    program: fate !== null && 'program' in fate ? fate.program : null,
    explanation: fate !== null && 'explanation' in fate ? fate.explanation : null,
    decided: fate?.status === 'survived' ? unchanged - fate.undecided : null,
    exercised,
  };
}

/** The report depends on the seed alone, and not on who does the work. */
export async function runMutation(
  fuzzer: Fuzzer,
  request: MutationRequest,
  executor: Executor,
): Promise<MutationReport> {
  const { plan, judge } = fuzzer;
  const mutants = mutantsOf(fuzzer, request.rules);
  const wanted = request.runs + (request.examples?.length ?? 0);
  const surveyed: Surveyed[] = [];
  for await (const batch of inOrder(surveysOf(fuzzer, request), (job) => executor.run(job), executor)) {
    if (batch === null) break;
    surveyed.push(...batch);
    request.onProgress?.(`${surveyed.length} of ${wanted} programs searched`);
  }
  const searched = surveyed.filter(({ complete }) => complete);
  const attempt = async (mutant: Mutant): Promise<PremiseReport> => {
    const exercising = searched.filter((program) => program.mutants.includes(mutant.variant));
    const programs = programsFor(exercising, request.runs).map((program) => ({ ...program, mutants: [] }));
    const job = { kind: 'mutant', plan, variant: mutant.variant, programs } as const;
    const fate = surveyed.length < wanted ? null : await executor.run(job);
    return premiseReport(
      mutant,
      fate,
      exercising.length,
      searched.length - exercising.length + programs.length,
    );
  };
  const premises: PremiseReport[] = [];
  for await (const report of inOrder(mutants, attempt, executor)) {
    premises.push(report);
    request.onProgress?.(`${premises.length} of ${mutants.length} premises dropped`);
  }
  return {
    calculus: judge.calculus.name,
    variants: judge.semantics.variants,
    seed: plan.seed,
    complete: premises.every(({ status }) => status !== 'unknown'),
    programs: surveyed.length,
    tooLarge: surveyed.length - searched.length,
    premises,
  };
}
