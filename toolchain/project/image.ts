import type { BoardName } from '../../base/board/boards';
import type { Image } from '../../base/board/image';
import type { ProjectConfig } from '../config/project-config';
import { COURSE_LOADER } from './boards/course';
import type { BoardLoader, Loaded } from './boards/loader';
import { PLAIN_LOADER } from './boards/plain';
import { VIRT_LOADER } from './boards/virt';
import type { LoadedProgram } from './loaded-program';

const LOADERS: Record<BoardName, BoardLoader> = { course: COURSE_LOADER, plain: PLAIN_LOADER, virt: VIRT_LOADER };

export const loaderOf = ({ board }: ProjectConfig): BoardLoader => LOADERS[board];

export const imageOf = (project: Loaded): Image => loaderOf(project.config).imageOf(project);

/** Loads the OS, or the only program, and gives the config as that leaves it. `isAlone` says that there is no config file. */
export function loadFirst<Result extends LoadedProgram | undefined>(
  given: ProjectConfig,
  isAlone: boolean,
  load: (config: ProjectConfig) => Result,
): { config: ProjectConfig; program: Result } {
  const loader = loaderOf(given);
  const first = load(given);
  const told = (first && loader.retell?.(first, given, isAlone)) ?? given;
  const program = told.dialect === given.dialect && told.dataAddress === given.dataAddress ? first : load(told);
  return { program, config: (program && loader.settle?.(program, told)) ?? told };
}
