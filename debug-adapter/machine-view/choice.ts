import { followsConfig } from '../../base/board/boards';
import type { Project } from '../../toolchain/project/load-project';
import type { MachineState } from './state';

/** Which board and dialect a program has got, and why. */
export function describeChoice({ config, standalone }: Project): MachineState['board'] {
  const { board, edition, plain, whyBoard, whyDialect } = config;
  const name = followsConfig(config) ? `the ${board} board of ${edition.year}` : `the ${board} board`;
  if (whyDialect === undefined) return { name, isTold: standalone, why: `It runs on ${name}, because ${whyBoard}.` };
  const { title } = plain.dialect;
  return {
    isTold: true,
    name: `${name}, as in ${title}`,
    why: `It runs on ${name}, because ${whyBoard}. The dialect is that of ${title}, because ${whyDialect}.`,
  };
}
