import { basename } from '#host/paths';
import { isWithin } from '../../../base/board/address-range';
import { asData, type DataChunk, type Image } from '../../../base/board/image';
import { PLAIN_LAYOUT, type PlainSettings, TOOL_REGISTERS } from '../../../base/board/plain/board';
import { folderOfFiles } from '../../../base/board/plain/folder';
import { decode } from '../../../base/isa/encoding';
import { Op } from '../../../base/isa/instructions';
import { Register } from '../../../base/isa/registers';
import { utf8Of } from '../../../base/support/bytes';
import { withPlain } from '../../config/on-board';
import type { ProjectConfig } from '../../config/project-config';
import { bitmapInComments } from '../choosing/bitmap';
import { addressOutside, dialectOf } from '../choosing/dialect';
import { numberedAccesses } from '../choosing/numbered-accesses';
import { entryOf } from '../entry-point';
import type { LoadedProgram } from '../loaded-program';
import { COURSE_LOADER } from './course';
import type { BoardLoader, Loaded } from './loader';

/** An ELF file is placed already, and the checks of a config may name addresses, so those keep their layout. */
function withToldDialect(program: LoadedProgram, config: ProjectConfig, isAlone: boolean): ProjectConfig {
  if (config.whyDialect !== undefined) return config;
  const { dialect, why } = dialectOf(
    program,
    program.segments.flatMap(({ words }) => [...words]),
  );
  const layout = isAlone && !program.elf ? dialect.layout : config.plain.layout;
  const settings = { ...config.plain, dialect, layout };
  return { ...(program.elf ? { ...config, plain: settings } : withPlain(config, settings)), whyDialect: why };
}

function settle(program: LoadedProgram, config: ProjectConfig): ProjectConfig {
  const { dialect, layout, bitmap = bitmapInComments(program.files.map(({ file }) => file)) } = config.plain;
  const isOpen =
    dialect.opensMemory === 'always' ||
    (dialect.opensMemory === 'if-used' && addressOutside(layout, program) !== undefined);
  return {
    ...config,
    plain: { ...config.plain, isOpen, bitmap },
    initialPc: program.elf ? config.initialPc : entryOf(program),
  };
}

/** From `sp` up: their number, their addresses, a null pointer, and their texts. Without any, `a0` and `a1` stay 0. */
function argumentsOf(
  { args, dialect, layout }: PlainSettings,
  name: string,
): { data: DataChunk[]; registers: [Register, number][] } {
  if (args.length === 0) return { data: [], registers: [] };
  const texts = [...(dialect.passesName ? [name] : []), ...args].map((text) => utf8Of(`${text}\0`));
  let address = layout.stackPointer;
  const data = texts.map((bytes) => ({ address: (address -= bytes.length), bytes }));
  const words = [texts.length, ...data.map((chunk) => chunk.address), 0];
  const top = (address - 4 * words.length) & -16;
  return {
    data: [...data, asData({ address: top, words })],
    registers: [
      [Register.Sp, top],
      [Register.A0, texts.length],
      [Register.A1, top + 4],
    ],
  };
}

/** The address may also be kept in a word of data, or in a register that a function is given. */
function namesKeyboard(program: LoadedProgram): boolean {
  const keyboard = { address: TOOL_REGISTERS.receiver_control, bytes: 8 };
  return (
    numberedAccesses(program).some(({ address }) => isWithin(address, [keyboard])) ||
    program.files.some(({ file }) => /^[^#\n]*\b0xffff0004\b/im.test(file.text))
  );
}

/** Code can be read as data there, as in Venus. */
function imageOf({ config, programs: [program], files }: Loaded): Image {
  const { plain } = config;
  const { heap, stackPointer, globalPointer } = plain.layout;
  const { segments, dataRanges, source } = program;
  const ends = dataRanges.map(({ address, bytes }) => address + bytes).filter((end) => end < PLAIN_LAYOUT.heapTo);
  // A program with no return may use x1 like any other register, and count on its 0.
  const mayReturn =
    config.initialRegisters !== undefined ||
    segments.some(({ words }) => words.some((word) => decode(word)?.spec.op === Op.Jalr));
  const passed = argumentsOf(plain, basename(source.path));
  const sources = [source, ...program.files.map(({ file }) => file)].map(({ path }) => path);
  return {
    board: {
      name: 'plain',
      ...plain,
      code: segments.map(({ address, words }) => ({ address, bytes: 4 * words.length })),
      data: dataRanges,
      heapStart: 16 * Math.ceil(Math.max(heap, ...ends) / 16),
      pollsKeys: plain.dialect.hasToolRegisters && namesKeyboard(program),
      folder: files.folderOf?.(sources, plain.cwd) ?? folderOfFiles(() => undefined),
    },
    entry: config.initialPc | 0,
    registers: new Map([
      [Register.Ra, mayReturn ? PLAIN_LAYOUT.returnAddress : 0],
      [Register.Sp, stackPointer],
      [Register.Gp, globalPointer],
      ...passed.registers,
      ...(config.initialRegisters ?? []),
    ]),
    code: segments,
    data: [...segments.map(asData), ...program.data, ...passed.data],
    words: config.initialMemory,
    resetAddresses: [],
  };
}

export const PLAIN_LOADER: BoardLoader = { ...COURSE_LOADER, retell: withToldDialect, settle, imageOf };
