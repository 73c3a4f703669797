import { Op } from '../../base/isa/instructions';
import { hex } from '../../base/isa/numbers';
import { printable } from '../../base/support/wording';
import type { History } from '../../emulator/history/history';
import type { SourceMap } from '../../toolchain/project/source-map';
import { originOf } from './recording/origin';
import { addressAt, isMemory, placeName } from './recording/place';
import { formatOf, type Write } from './recording/steps';
import type { Answer } from './lead';
import { reason } from './reasons';
import type { Sentence } from '../../base/support/catalogue';

/** A register holds what an instruction cannot use. */
export interface BadValue {
  readonly register: number;
  readonly isGood: (value: number) => boolean;
  /** What it should be, and is not: "a multiple of 4". */
  readonly wanted: string;
  /** Set if the trouble is that it is no multiple of this. */
  readonly alignment?: number;
}

function reasonFor(
  { step, place, value, source }: Write,
  { alignment, wanted }: BadValue,
  history: History,
  map: SourceMap,
): Sentence {
  const subject = isMemory(place) ? `The word at ${hex(addressAt(place))}` : placeName(place, history.machine);
  const facts = { subject, value: hex(value), wanted };
  const labelAt = (address: number): string | undefined =>
    map.project.programs[0].symbols.labels.findLast((label) => label.isData && label.address === address >>> 0)?.name;
  const { instruction, target } = step;
  const loaded = formatOf(step) === 'load' && target !== undefined ? labelAt(addressAt(target)) : undefined;
  const isByLabel =
    step.first?.step.instruction?.spec.op === Op.Auipc || map.locate(step.pc)?.text?.includes(loaded ?? '\n');
  if (loaded !== undefined && isByLabel) return reason('content-for-address', { ...facts, label: printable(loaded) });
  if (alignment === undefined) return reason('bad-value', facts);
  const label = labelAt(value);
  if (label !== undefined && (!source || /^l?la\b/i.test(map.locate(step.pc)?.text ?? '')))
    return reason('label-not-aligned', { ...facts, label: printable(label), power: Math.log2(alignment) });
  const isSum = instruction?.spec.op === Op.Add || (instruction?.spec.op === Op.Addi && instruction.rs1 !== 0);
  return isSum ? reason('step-not-in-bytes', { ...facts, alignment }) : reason('bad-value', facts);
}

/** The write that has made a good value bad, or has made the bad one out of nothing. */
export function explainBadValue(bad: BadValue, cycle: number, history: History, map: SourceMap): Answer | undefined {
  const origins = originOf(bad.register, cycle, history, map);
  const writes = origins.flatMap(({ write }) => (write?.step.kind === 'instruction' ? write : []));
  // The first half of `la` or `li` is no value of its own.
  const isMadeOfGood = ({ source, step }: Write): boolean =>
    source !== undefined &&
    bad.isGood(source.value) &&
    source.step.instruction?.spec.format !== 'upper' &&
    formatOf(step) !== 'load';
  const isLoadOfData = ({ step }: Write): boolean =>
    formatOf(step) === 'load' && step.first?.step.instruction?.spec.op === Op.Auipc;
  const write = writes.findLast((one) => isMadeOfGood(one) || isLoadOfData(one)) ?? writes.at(0);
  if (!write) return undefined;
  const { pc: address, cycle: madeAt } = write.step;
  return { basis: 'cause', address, cycle: madeAt, reason: reasonFor(write, bad, history, map), trail: origins };
}
