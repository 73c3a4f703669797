import type { Sentence } from '../../base/support/catalogue';
import type { Machine } from '../../emulator/machine/machine';
import type { Basis } from './basis';
import { waypointOf } from './recording/narrate';
import type { Recording } from './recording/recording';
import { requestOf } from './recording/requests';
import type { Step, Write } from './recording/steps';
import type { Waypoint } from './symptom';

/** What can tie a line to a symptom, the strongest first. docs/causes.md says what each means. */
const EVIDENCE = {
  damage: 'cause',
  disagreement: 'cause',
  mending: 'cause',
  insertion: 'path',
  omission: 'path',
  decision: 'path',
  suspicion: undefined,
} as const;

export type Evidence = keyof typeof EVIDENCE;

const ORDER = Object.keys(EVIDENCE);

/** A step of a recording, and what it has to do with the symptom. */
export interface Lead {
  readonly evidence: Evidence;
  readonly step: Step;
  readonly reason?: Sentence;
  /** What came of the step, in any order. */
  readonly writes?: readonly (Write | undefined)[];
  /** The lines that have to be read together with this one. */
  readonly partners?: readonly Lead[];
}

export const lead = (evidence: Evidence, step: Step, reason?: Sentence, writes?: Lead['writes']): Lead => ({
  evidence,
  step,
  reason,
  writes,
});

/** Two lines have to agree, and do not. */
export const disagreement = (first: Lead, second: Lead): Lead => ({
  ...first,
  evidence: 'disagreement',
  partners: [second],
});

/** Lines at which changes are tried early, and which are never named on that ground alone. */
export const suspicions = (...steps: (Step | undefined)[]): Lead[] =>
  steps.flatMap((step) => (step ? lead('suspicion', step) : []));

/** The same for the steps of some writes, or of other leads. */
export const suspicionsAlong = (items: readonly { step: Step }[]): Lead[] =>
  suspicions(...items.map(({ step }) => step));

export const linesOf = ({ step, partners = [] }: Lead): Step[] => [step, ...partners.map((partner) => partner.step)];

export const basisOf = (found: Lead | undefined): Basis => (found && EVIDENCE[found.evidence]) ?? 'symptom';

/** Among equals, the order stays. */
export const strongestFirst = (leads: readonly Lead[]): Lead[] =>
  leads.toSorted((a, b) => ORDER.indexOf(a.evidence) - ORDER.indexOf(b.evidence));

/** What is told of a symptom, with no tie to a recording. */
export interface Answer extends Omit<Waypoint, 'message'> {
  readonly basis: Exclude<Basis, 'symptom'>;
  readonly reason: Sentence;
  /** What lies between it and the symptom. */
  readonly trail: readonly Waypoint[];
  readonly partners?: readonly Waypoint[];
  /** For a `path`: the instructions that ran, each once and in order. */
  readonly way?: readonly number[];
}

/** Gives nothing for a lead that shows nothing. */
export function answerOf(found: Lead | undefined, recording: Recording<Machine>): Answer | undefined {
  const basis = basisOf(found);
  if (!found?.reason || basis === 'symptom') return undefined;
  const { step, reason, writes = [], partners = [] } = found;
  return {
    basis,
    address: step.pc,
    cycle: step.cycle,
    reason,
    trail: writes.flatMap((write) =>
      write && write.step.index > step.index && write.step.kind !== 'device' ? waypointOf(write, recording) : [],
    ),
    partners: partners.map(({ step: { pc, cycle }, reason: its }) => ({
      address: pc,
      cycle,
      message: its?.text ?? '',
    })),
    way: basis === 'path' ? [...new Set(requestOf(step, recording).map(({ pc }) => pc))] : undefined,
  };
}
