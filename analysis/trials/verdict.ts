import { basisOf, type Lead, lead, linesOf } from '../causes/lead';
import { reason } from '../causes/reasons';
import type { Recording } from '../causes/recording/recording';
import type { Step } from '../causes/recording/steps';
import { isInsertion } from './edit';
import type { Repair } from './search';

// What it means that changes mend a check.

export interface Verdict {
  readonly found?: Lead;
  readonly repair?: Repair;
}

const isAt = ({ edit: { address, replaced } }: Repair, { pc }: Step): boolean =>
  pc >= address && pc < address + 4 * replaced;

/** Two words reach over an `li` or `la`. */
export const isNear = ({ edit: { address, replaced } }: Repair, { pc }: Step): boolean =>
  pc >= address - 8 && pc <= address + 4 * replaced + 4;

function leadOf({ edit }: Repair, { steps, last }: Recording): Lead {
  const step = steps.findLast(({ pc, instruction }) => instruction && pc === edit.address) ?? {
    ...last,
    pc: edit.address,
  };
  return lead(isInsertion(edit) ? 'insertion' : 'mending', step, reason(`mended-${edit.kind}`));
}

/**
 * `told` is what the recording says of this symptom, the strongest first, and `others` what it says of any other lines.
 * A change can also make up for a fault elsewhere. So it shows a cause only if it is the one line that mends the check,
 * or if the recording shows that line to be wrong too.
 */
export function verdictOn(
  repairs: readonly Repair[],
  told: readonly Lead[],
  others: readonly Lead[],
  recording: Recording,
): Verdict {
  const best = told.at(0);
  const telling = [...told, ...others].filter((one) => one.reason);
  const faulty = telling.filter((one) => basisOf(one) !== 'path');
  // A jump to another label is the change that most easily stands in for another.
  const plain = repairs.some(({ edit }) => edit.kind !== 'target' && !isInsertion(edit))
    ? repairs.filter(({ edit }) => edit.kind !== 'target')
    : repairs;
  const first = [
    ...faulty.flatMap(({ step }) => repairs.filter((one) => isAt(one, step) && !isInsertion(one.edit))),
    ...telling.flatMap(({ step }) => plain.filter((one) => isNear(one, step))),
    ...plain,
  ].at(0);
  if (!first) return { found: best };
  const here = repairs.filter((one) => isNear(one, leadOf(first, recording).step));
  const repair = isInsertion(first.edit) ? (here.find(({ edit }) => !isInsertion(edit)) ?? first) : first;
  const own = leadOf(repair, recording);
  const said =
    own.evidence === 'insertion'
      ? telling.find(({ evidence, step }) => evidence === 'omission' && isNear(repair, step))
      : faulty.find(({ step }) => isAt(repair, step));
  const rivals = repairs
    .filter((one) => !here.includes(one))
    .map((one) => ({ ...leadOf(one, recording), reason: reason('mended-too') }));
  const partners = [...(said?.partners ?? []), ...rivals];
  if (repair.effect === 'helps') {
    const isShown =
      said && (basisOf(said) !== 'symptom' || said.reason?.key === 'result-unused') && rivals.length === 0;
    if (isShown) return { found: { ...said, evidence: own.evidence }, repair };
    if (best?.evidence === 'omission') return { found: best };
    return { found: { ...own, evidence: 'decision', reason: reason('helps'), partners: [] }, repair };
  }
  // Where the recording shows lines that do not fit together, a change to a further one may only adapt to them.
  if (
    best?.partners?.length &&
    own.evidence === 'mending' &&
    !said &&
    !linesOf(best).some((step) => isNear(repair, step))
  )
    return { found: { ...best, partners: [{ ...own, reason: reason('mended-instead') }] }, repair };
  const damage = others.find((one) => basisOf(one) === 'cause' && !isNear(repair, one.step));
  const isContested =
    own.evidence === 'mending' && ((rivals.length > 0 && basisOf(said) !== 'cause') || damage !== undefined);
  return {
    found: { ...own, ...(!isContested && said), evidence: isContested ? 'decision' : own.evidence, partners },
    repair,
  };
}
