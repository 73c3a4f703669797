import type { BoardName } from '../../base/board/boards';
import type { Image } from '../../base/board/image';
import type { Program } from '../assembler/program';
import type { ProjectConfig } from '../config/project-config';
import { COURSE_LOADER } from './boards/course';
import type { BoardLoader } from './boards/loader';
import { PLAIN_LOADER } from './boards/plain';
import { VIRT_LOADER } from './boards/virt';
import type { Project } from './load-project';

const LOADERS: Record<BoardName, BoardLoader> = { course: COURSE_LOADER, plain: PLAIN_LOADER, virt: VIRT_LOADER };

export const loaderOf = ({ board }: ProjectConfig): BoardLoader => LOADERS[board];

export const imageOf = (project: Project): Image => loaderOf(project.config).imageOf(project);

/** The config with the address at which its first program starts. */
export function startingIn(program: Program | undefined, config: ProjectConfig): ProjectConfig {
  const entry = program && !program.source.bytes ? loaderOf(config).entryOf?.(program) : undefined;
  return entry === undefined ? config : { ...config, initialPc: entry };
}
