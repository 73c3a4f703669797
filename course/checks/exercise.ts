import { PLAIN_LAYOUT } from '../../base/board/plain/board';
import { folderOfFiles, nameInFolder, type ProgramFolder } from '../../base/board/plain/folder';
import { CALLEE_SAVED, Register } from '../../base/isa/registers';
import type { FileAccess } from '../../toolchain/project/file-access';
import type { Project } from '../../toolchain/project/load-project';
import { initialMemoryWith, type Word } from './contents';
import type { Content } from './scenario';

/** A number, or what a pointer leads to. */
export type Argument = number | Uint8Array;

/** What a check on the plain board does with a program, and expects of it. In any case the run has to end without a fault. */
export interface Exercise {
  readonly keys: string;
  readonly args: readonly string[];
  /** By their paths in the program's folder: those that it finds, and those that it has to leave. */
  readonly files: ReadonlyMap<string, Uint8Array>;
  readonly filesAfter: ReadonlyMap<string, Uint8Array>;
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
export const addressOfArgument = (index: number, { config }: Project): number =>
  config.plain.layout.data - PLAIN_LAYOUT.bytesBeforeData + 2 * MAX_ARGUMENT_BYTES * index;

function wordsOf(argument: Argument, start: number): [address: number, word: number][] {
  if (typeof argument === 'number') return [];
  const padded = new Uint8Array(4 * Math.ceil(argument.length / 4));
  padded.set(argument);
  return Array.from(new Int32Array(padded.buffer), (word, place) => [start + 4 * place, word]);
}

/** A check's files lie over those of the program's folder, and whatever is written stays with the run. */
function withFiles(student: Project, given: Exercise['files']): Project {
  const folderOf = (sources: readonly string[]): ProgramFolder => {
    const [own, ofCheck] = [student.files.folderOf?.(sources), folderOfFiles((name) => given.get(name))];
    return { ...ofCheck, find: (path) => (own && !given.has(nameInFolder(path) ?? '') ? own : ofCheck).find(path) };
  };
  return { ...student, files: Object.create(student.files, { folderOf: { value: folderOf } }) as FileAccess };
}

/** Gives nothing if the program lacks the function. */
export function exerciseProject(
  loaded: Project,
  { call, memory, contents, args, files }: Exercise,
): Project | undefined {
  const student = withFiles(loaded, files);
  const words = initialMemoryWith(contents, { ...student, config: { ...student.config, initialMemory: memory } });
  const passed =
    call?.arguments.flatMap((argument, index) => wordsOf(argument, addressOfArgument(index, student))) ?? [];
  const config = { ...student.config, plain: { ...student.config.plain, args }, initialMemory: [...words, ...passed] };
  if (!call) return { ...student, config };
  const label = student.programs[0].symbols.find(call.label);
  if (label?.kind !== 'label' || label.isData) return undefined;
  // No function leaves these values by chance.
  const kept = Array.from({ length: 32 }, (_, register): [number, number] => [register, 0x5a5a0000 + register]).filter(
    ([register]) => register !== Register.Sp && CALLEE_SAVED & (1 << register),
  );
  const given = call.arguments.map((argument, index): [number, number] => [
    Register.A0 + index,
    typeof argument === 'number' ? argument : addressOfArgument(index, student),
  ]);
  return {
    ...student,
    config: { ...config, initialPc: label.address, initialRegisters: new Map([...kept, ...given]) },
  };
}
