import type { Image } from '../../../base/board/image';
import { addressesOf, type Program } from '../../assembler/program';
import type { ProjectConfig } from '../../config/project-config';
import type { ElfFile } from '../../elf/elf-file';
import type { Project } from '../load-project';

/** How programs get onto one board. */
export interface BoardLoader {
  /** Where data is assembled to, if not after the code. */
  dataAddress?(config: ProjectConfig): number;
  /** Where an assembled program starts, if not at the config's address. */
  entryOf?(program: Program): number;
  /** Throws a `UserError` if the board cannot run the file. Gives a warning if it starts otherwise than it would elsewhere. */
  admit(elf: ElfFile): string | undefined;
  /** The addresses at which an ELF file's segment is put. */
  placesOf(segment: ElfFile['segments'][number]): number[];
  imageOf(project: Project): Image;
}

export const labelled = (name: string, { programs }: Project): number[] =>
  addressesOf(name, programs).map((address) => address | 0);
