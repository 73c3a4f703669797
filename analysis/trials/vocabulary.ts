import { Cause } from '../../base/isa/causes';
import { Csr } from '../../base/isa/csrs';
import type { Instruction } from '../../base/isa/encoding';
import { accessesMemory, Op } from '../../base/isa/instructions';
import { Register } from '../../base/isa/registers';
import type { Project } from '../../toolchain/project/load-project';
import { constantOfLine, type Line, linesOf } from './edit';

/** The masks, causes and sizes that kernels on this machine have to know. */
const MACHINE_NUMBERS = [0, 1, -1, 4, 8, 7, 11, 0x80, 0x800, Cause.Timer, Cause.External];

/** Digits, signs, bytes, and the sizes of buffers and of the pixel display. */
const COMMON_NUMBERS = [10, 0x30, 0x2d, 0xff, 15, 16, 31, 32];

export const CSRS_IN_USE = [Csr.Mepc, Csr.Mscratch, Csr.Mcause, Csr.Mtvec, Csr.Mie, Csr.Mip, Csr.Mstatus];

export const distinct = <Item>(items: Iterable<Item>): Item[] => [...new Set(items)];

export function registersOf(lines: readonly Line[]): number[] {
  const registers = new Set<number>();
  for (const { instructions } of lines)
    for (const { rd, rs1, rs2 } of instructions) registers.add(rd).add(rs1).add(rs2);
  registers.delete(0);
  return [...registers];
}

/** What a run suggests that a repair is about. */
export interface Hints {
  readonly registers: readonly number[];
  /** Words that the kernel loads and has never stored. */
  readonly blanks: readonly number[];
  /** Numbers that the run or another line is about. */
  readonly numbers: readonly number[];
  /** Those of code that no run has reached. */
  readonly labels: readonly number[];
  /** By how much a number may be off. */
  readonly excess?: number;
}

/** What a changed line may be made of: the kernel's own registers, numbers and labels, and those of the machine and the task. */
export class Vocabulary {
  readonly lines: readonly Line[];
  readonly labels: readonly number[];
  /** Labels that are used as values, devices, and programs. */
  readonly addresses: readonly number[];
  /** Those that `li` loads, and those of the task. */
  readonly constants: readonly number[];
  readonly numbers: readonly number[];
  /** The registers that the kernel works with, as opposed to saving and restoring them. */
  readonly registers: readonly number[];
  /** Loads and stores that are no part of a row of saves or restores. */
  readonly accesses: readonly Instruction[];

  constructor({ programs: [os], config }: Project, taskNumbers: readonly number[]) {
    const lines = (this.lines = linesOf(os));
    this.labels = distinct(os.symbols.labels.filter(({ isData }) => !isData).map(({ address }) => address | 0));
    const isHandler = (address: number): boolean =>
      lines.some(
        (line, index) =>
          line.address === address &&
          lines[index - 1]?.instructions.some(({ spec }) => spec.op === Op.Mret || spec.op === Op.Jal),
      );
    this.addresses = distinct([
      ...config.predefined.map(({ address }) => address | 0),
      ...this.labels.filter(isHandler),
    ]);
    const own = lines.flatMap((line) => constantOfLine(line) ?? []).filter((value) => !this.addresses.includes(value));
    const instructions = lines.flatMap((line) => line.instructions);
    const immediates = lines.flatMap(({ instructions: [{ spec, imm }] }) =>
      spec.format === 'immediate' || spec.format === 'shift' ? imm : [],
    );
    this.constants = distinct([...own, ...taskNumbers, ...MACHINE_NUMBERS, ...COMMON_NUMBERS]);
    const isInRow = (access: Instruction, index: number): boolean =>
      [-2, -1, 1, 2].filter((distance) => {
        const other = instructions[index + distance] as Instruction | undefined;
        return other?.spec === access.spec && other.rs1 === access.rs1;
      }).length > 2;
    const working = instructions.filter(
      (instruction, index) => !accessesMemory(instruction.spec) || !isInRow(instruction, index),
    );
    this.accesses = [
      ...new Map(
        working.filter(({ spec }) => accessesMemory(spec)).map((access) => [`${access.rs1} ${access.imm}`, access]),
      ).values(),
    ];
    this.registers = distinct([0, ...working.flatMap(({ rd, rs1, rs2 }) => [rd, rs1, rs2]), Register.A0, Register.A7]);
    this.numbers = distinct([...immediates, ...this.accesses.map(({ imm }) => imm), ...this.constants]);
  }

  /** The lines around one, the nearest first. */
  around(index: number, reach: number): Line[] {
    return Array.from(
      { length: 2 * reach },
      (_, step) => this.lines[index + (step % 2 ? 1 : -1) * (1 + (step >> 1))] as Line | undefined,
    ).filter((line) => line !== undefined);
  }
}
