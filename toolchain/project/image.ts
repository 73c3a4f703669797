import type { Image } from '../../base/board/image';
import { addressesOf } from '../assembler/program';
import type { Project } from './load-project';
import { plainImageOf } from './plain-image';

export function imageOf(project: Project): Image {
  const { config, programs } = project;
  if (config.board === 'plain') return plainImageOf(project);
  const labelled = (name: string): number[] => addressesOf(name, programs).map((address) => address | 0);
  const { edition, ports, pixels, displayDelay, keyboardDelay, timerMatch } = config;
  return {
    board: { name: 'course', edition, ports, pixels, displayDelay, keyboardDelay, timerMatch },
    entry: config.initialPc | 0,
    code: programs.flatMap(({ segments }) => segments),
    data: programs.flatMap(({ data }) => data),
    words: config.initialMemory,
    resetAddresses: edition.resetLabels.flatMap(labelled),
    exitAddress: labelled('tohost').at(0),
  };
}
