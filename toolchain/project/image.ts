import type { Image } from '../../base/board/image';
import { addressesOf } from '../assembler/program';
import type { Project } from './load-project';

export function imageOf({ config, programs }: Project): Image {
  const labelled = (name: string): number[] => addressesOf(name, programs).map((address) => address | 0);
  const { edition, ports, pixels, displayDelay, keyboardDelay, timerMatch } = config;
  return {
    board: { edition, ports, pixels, displayDelay, keyboardDelay, timerMatch },
    entry: config.initialPc | 0,
    code: programs.flatMap(({ segments }) => segments),
    data: programs.flatMap(({ data }) => data),
    words: config.initialMemory,
    resetAddresses: edition.resetLabels.flatMap(labelled),
    exitAddress: labelled('tohost').at(0),
  };
}
