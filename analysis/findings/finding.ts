import type { BadValue } from '../causes/bad-value';
import type { Answer } from '../causes/lead';
import type { Symptom } from '../causes/symptom';
import type { Explanation } from './trail-step';

/**
 * The rules that a run can break. Scripts rely on these codes: add to them, and never rename one.
 * After one that `derails` the machine, whatever else goes wrong follows from it. A `note` stops no debugger,
 * and neither does a breach of the calling `convention`.
 */
export const FINDING_KINDS = {
  'lost-register': 'damages',
  'wrong-resume': 'derails',
  'no-handler': 'derails',
  'handler-left-by-jump': 'derails',
  'kernel-code-in-user-mode': 'derails',
  'unsaved-address': 'derails',
  'nested-trap': 'derails',
  'trap-storm': 'derails',
  'endless-wait': 'derails',
  'no-instruction': 'derails',
  'program-failed': 'derails',
  'interrupt-blocked': 'damages',
  'user-stack': 'damages',
  'ready-port-store': 'damages',
  'dropped-character': 'note',
  'overwritten-key': 'note',
  'main-returned': 'derails',
  'stray-access': 'derails',
  'misaligned-access': 'derails',
  'illegal-instruction': 'derails',
  'unknown-service': 'derails',
  'service-failed': 'derails',
  'missing-feature': 'damages',
  'unhandled-fault': 'derails',
  'unaligned-handler': 'derails',
  'stack-overflow': 'derails',
  'wrong-stack': 'derails',
  'no-pmp-entry': 'derails',
  'other-board': 'note',
  'file-failed': 'note',
  'bad-free': 'note',
  'missing-tool': 'note',
  'unrestored-register': 'convention',
  'unbalanced-stack': 'convention',
  'lost-return-address': 'convention',
  'temporary-after-call': 'convention',
  'unwritten-register': 'convention',
  'missing-return': 'derails',
  'small-buffer': 'note',
} as const;

export type FindingCode = keyof typeof FINDING_KINDS;

/** A broken rule. Its cause is looked for later, unless the rule has seen it. */
export interface Alarm extends Symptom {
  readonly code: FindingCode;
  readonly answer?: Answer;
  readonly badValue?: BadValue;
  /** Each topic of a code is raised once. */
  readonly topic?: string;
  /** Set if this one derails the machine, although others with its code do not. */
  readonly derails?: boolean;
  /** Set if it is told even where an earlier finding has named its line, or may have led to it. */
  readonly standsAlone?: boolean;
}

export interface Finding extends Explanation {
  readonly code: FindingCode;
}
