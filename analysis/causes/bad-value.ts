import { Op } from '../../base/isa/instructions';
import { hex } from '../../base/isa/numbers';
import { registerName } from '../../base/isa/registers';
import { printable } from '../../base/support/wording';
import type { History } from '../../emulator/history/history';
import type { SourceMap } from '../../toolchain/project/source-map';
import { originOf } from './origin';
import { addressAt, isRegister } from './place';
import { formatOf, type Write } from './steps';
import { type Suspect, Weight } from './symptom';

/** A register holds what an instruction cannot use. */
export interface BadValue {
  readonly register: number;
  readonly isGood: (value: number) => boolean;
  /** What it should be, and is not: "a multiple of 4". */
  readonly wanted: string;
  /** Set if the trouble is that it is no multiple of this. */
  readonly alignment?: number;
}

function adviceOn({ step, value, source }: Write, { alignment }: BadValue, map: SourceMap): string {
  const labelAt = (address: number): string | undefined =>
    map.project.programs[0].symbols.labels.findLast((label) => label.isData && label.address === address >>> 0)?.name;
  const { instruction, target } = step;
  const loaded = formatOf(step) === 'load' && target !== undefined ? labelAt(addressAt(target)) : undefined;
  const isByLabel =
    step.first?.step.instruction?.spec.op === Op.Auipc || map.locate(step.pc)?.text?.includes(loaded ?? '\n');
  if (loaded !== undefined && isByLabel) return ` That is the content of ${printable(loaded)}; 'la' gives its address.`;
  if (alignment === undefined) return '';
  const label = labelAt(value);
  if (label !== undefined && (!source || /^l?la\b/i.test(map.locate(step.pc)?.text ?? '')))
    return ` The label ${printable(label)} is not aligned: put '.align ${Math.log2(alignment)}' before it.`;
  const isSum = instruction?.spec.op === Op.Add || (instruction?.spec.op === Op.Addi && instruction.rs1 !== 0);
  return isSum ? ` Addresses count bytes, so the next element is ${alignment} further.` : '';
}

/** The write that has made a good value bad, or has made the bad one out of nothing. */
export function suspectOfValue(bad: BadValue, cycle: number, history: History, map: SourceMap): Suspect | undefined {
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
  const { step, place, value } = write;
  const subject = isRegister(place) ? registerName(place) : `The word at ${hex(addressAt(place))}`;
  return {
    address: step.pc,
    cycle: step.cycle,
    reason: `${subject} becomes ${hex(value)} here, which is not ${bad.wanted}.${adviceOn(write, bad, map)}`,
    weight: Weight.Certain,
    trail: () => origins,
  };
}
