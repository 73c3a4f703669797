import { howToChoose } from '../../../base/board/boards';
import { isInRam } from '../../../base/board/virt-board';
import { UserError } from '../../../base/support/user-error';
import { MAX_CODE_MIB } from '../../assembler/layout/layout';
import { BUILD_ADVICE } from '../../elf/elf-file';
import { type BoardLoader, labelled } from './loader';
import { LINK_ADVICE } from './virt';

export const COURSE_LOADER: BoardLoader = {
  admit({ extensions, entry, code }) {
    if (extensions.length > 0)
      throw new UserError(
        `This ELF file is built for ${extensions.join(' and ')} instructions, which this machine lacks. ${BUILD_ADVICE}. For the virt board, ${isInRam(entry) ? howToChoose('virt') : LINK_ADVICE}.`,
      );
    if (code.reduce((sum, { bytes }) => sum + bytes.length, 0) > MAX_CODE_MIB * 2 ** 20)
      throw new UserError(`This ELF file has more than the limit of ${MAX_CODE_MIB} MiB of code.`);
    return undefined;
  },

  placesOf: ({ address, loadAddress }) => [...new Set([address, loadAddress])],

  imageOf(project) {
    const { config, programs } = project;
    const { edition, ports, pixels, displayDelay, keyboardDelay, timerMatch } = config;
    return {
      board: { name: 'course', edition, ports, pixels, displayDelay, keyboardDelay, timerMatch },
      entry: config.initialPc | 0,
      code: programs.flatMap(({ segments }) => segments),
      data: programs.flatMap(({ data }) => data),
      words: config.initialMemory,
      resetAddresses: edition.resetLabels.flatMap((name) => labelled(name, project)),
      exitAddress: labelled('tohost', project).at(0),
    };
  },
};
