import { type BoardName, factsOf } from '../../base/board/boards';
import { EDITION_2024 } from '../../base/board/editions';
import type { Bitmap } from '../../base/board/plain/bitmap';
import type { PlainSettings } from '../../base/board/plain/board';
import type { DialectName } from '../../base/board/plain/dialect-names';
import { PLAIN_DIALECTS, RARS } from '../../base/board/plain/dialects';
import { VIRT_MAP } from '../../base/board/virt-board';
import { UserError } from '../../base/support/user-error';
import { type Dialect, RARS_DIALECT, RIPES_DIALECT, VENUS_DIALECT, VIRT_DIALECT } from '../assembler/dialect';
import type { ProjectConfig } from './project-config';

/** What a command, a launch or a config says of the board. The others each imply the plain board. */
export interface Choices {
  readonly board?: BoardName;
  readonly dialect?: DialectName;
  readonly args?: readonly string[];
  readonly bitmap?: Bitmap;
  /** This alone implies nothing. */
  readonly cwd?: string;
}

export const UNCHOSEN: PlainSettings = { dialect: RARS, layout: RARS.layout, isOpen: false, args: [] };

const ASSEMBLY_OF: Record<DialectName, Dialect> = { rars: RARS_DIALECT, venus: VENUS_DIALECT, ripes: RIPES_DIALECT };

/** Throws a `UserError` if the choices do not go together. */
export function chosenBoard({ board, dialect, args, bitmap }: Choices): BoardName | undefined {
  const wish = dialect ? 'A dialect is' : args?.length ? 'Arguments are' : bitmap && 'A bitmap display is';
  if (wish && board && factsOf({ board }).hasKernel)
    throw new UserError(`${wish} only for the plain board, and the ${board} board is chosen.`);
  return wish ? 'plain' : board;
}

/** One program, at the board's own address, and none of the course's devices. */
function alone(config: ProjectConfig, address: number): ProjectConfig {
  const programs = config.programs.filter(({ isOs }) => isOs).map((entry) => ({ ...entry, address }));
  const lacking = { predefined: [], calls: [], pixels: undefined, edition: EDITION_2024, portabilityWarnings: false };
  return { ...config, ...lacking, initialPc: address, programs };
}

export const withPlain = (config: ProjectConfig, plain: PlainSettings): ProjectConfig => ({
  ...alone(config, plain.layout.text),
  plain,
  dialect: ASSEMBLY_OF[plain.dialect.name],
  dataAddress: plain.layout.data,
});

const SETUPS: Record<BoardName, (config: ProjectConfig, choices: Choices) => ProjectConfig> = {
  course: (config) => config,
  plain(config, { dialect: name, args = [], bitmap, cwd }) {
    const dialect = PLAIN_DIALECTS[name ?? 'rars'];
    const settings = { dialect, layout: dialect.layout, isOpen: false, args, bitmap, cwd };
    return withPlain({ ...config, whyDialect: name && 'that is chosen' }, settings);
  },
  virt: (config) => ({ ...alone(config, VIRT_MAP.ram.address), dialect: VIRT_DIALECT }),
};

/** `config` is as for the course board. */
export const onBoard = (board: BoardName, config: ProjectConfig, choices: Choices): ProjectConfig =>
  SETUPS[board]({ ...config, board }, choices);
