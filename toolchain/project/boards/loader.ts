import type { Image } from '../../../base/board/image';
import { addressesOf } from '../../assembler/program';
import type { ProjectConfig } from '../../config/project-config';
import type { ElfFile } from '../../elf/elf-file';
import type { FileAccess } from '../file-access';
import type { LoadedProgram } from '../loaded-program';

export interface Loaded {
  /** Where it was loaded from. */
  readonly files: FileAccess;
  readonly config: ProjectConfig;
  readonly programs: readonly LoadedProgram[];
}

/** How programs get onto one board. */
export interface BoardLoader {
  /** The config that the program turns out to be written for. If that is read otherwise, it is assembled again. */
  retell?(program: LoadedProgram, config: ProjectConfig, isAlone: boolean): ProjectConfig;
  /** The config with all that follows from the finished program, such as where it starts. */
  settle?(program: LoadedProgram, config: ProjectConfig): ProjectConfig;
  readonly takesRawImages?: boolean;
  /** Throws a `UserError` if the board cannot run the file. Gives a warning if it starts otherwise than it would elsewhere. */
  admit(elf: ElfFile): string | undefined;
  /** The addresses at which an ELF file's segment is put. */
  placesOf(segment: ElfFile['segments'][number]): number[];
  imageOf(project: Loaded): Image;
}

export const labelled = (name: string, { programs }: Loaded): number[] =>
  addressesOf(name, programs).map((address) => address | 0);
