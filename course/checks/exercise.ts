import { PLAIN_LAYOUT } from '../../base/board/plain-board';
import { CALLEE_SAVED, Register } from '../../base/isa/registers';
import type { Project } from '../../toolchain/project/load-project';
import { initialMemoryWith, type Word } from './contents';
import type { Content } from './scenario';

/** A number, or what a pointer leads to. */
export type Argument = number | Uint8Array;

/** What a check on the plain board does with a program, and expects of it. In any case the run has to end without a fault. */
export interface Exercise {
  readonly keys: string;
  /** The task's initial memory, and what goes on top of it. */
  readonly memory: readonly Word[];
  readonly contents: readonly Content[];
  readonly cycles: number;
  /** In place of running the program from its start. */
  readonly call?: { readonly label: string; readonly arguments: readonly Argument[] };
  readonly display?: Uint8Array;
  readonly displayEnds?: Uint8Array;
  readonly exitCode?: number;
  /** By register. */
  readonly returns: ReadonlyMap<number, number>;
  /** By the argument's place: what its pointer leads to afterwards. */
  readonly argumentsAfter: readonly (Uint8Array | undefined)[];
  readonly contentsAfter: readonly Content[];
  readonly keepsConvention: boolean;
}

/** Arguments lie below the program's own data. */
export const MAX_ARGUMENT_BYTES = 4096;
export const MAX_ARGUMENTS = 8;
export const addressOfArgument = (index: number): number => PLAIN_LAYOUT.dataFrom + 2 * MAX_ARGUMENT_BYTES * index;

function wordsOf(argument: Argument, index: number): [address: number, word: number][] {
  if (typeof argument === 'number') return [];
  const padded = new Uint8Array(4 * Math.ceil(argument.length / 4));
  padded.set(argument);
  return Array.from(new Int32Array(padded.buffer), (word, place) => [addressOfArgument(index) + 4 * place, word]);
}

/** Gives nothing if the program lacks the function. */
export function exerciseProject(student: Project, { call, memory, contents }: Exercise): Project | undefined {
  const words = initialMemoryWith(contents, { ...student, config: { ...student.config, initialMemory: memory } });
  const config = { ...student.config, initialMemory: [...words, ...(call?.arguments.flatMap(wordsOf) ?? [])] };
  if (!call) return { ...student, config };
  const label = student.programs[0].symbols.find(call.label);
  if (label?.kind !== 'label' || label.isData) return undefined;
  // No function leaves these values by chance.
  const kept = Array.from({ length: 32 }, (_, register): [number, number] => [register, 0x5a5a0000 + register]).filter(
    ([register]) => register !== Register.Sp && CALLEE_SAVED & (1 << register),
  );
  const given = call.arguments.map((argument, index): [number, number] => [
    Register.A0 + index,
    typeof argument === 'number' ? argument : addressOfArgument(index),
  ]);
  return {
    ...student,
    config: { ...config, initialPc: label.address, initialRegisters: new Map([...kept, ...given]) },
  };
}
