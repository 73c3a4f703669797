import { asData, type Image } from '../../../base/board/image';
import { PLAIN_LAYOUT, type ServiceConvention } from '../../../base/board/plain-board';
import { decode } from '../../../base/isa/encoding';
import { Register } from '../../../base/isa/registers';
import { entryOf } from '../entry-point';
import type { Project } from '../load-project';
import type { LoadedProgram } from '../loaded-program';
import { COURSE_LOADER } from './course';
import type { BoardLoader } from './loader';

const conventions = new WeakMap<LoadedProgram, ServiceConvention>();

/** Venus has the number of a service in `a0`, so its programs leave `a7` alone. */
export function conventionOf(program: LoadedProgram): ServiceConvention {
  const setsA7 = (): boolean =>
    program.segments.some(({ words }) => words.some((word) => decode(word)?.rd === Register.A7)) ||
    program.code.some(({ values, syntax }) => !values && syntax.rest.at(0)?.text === 'a7');
  const convention = conventions.get(program) ?? (setsA7() ? 'a7' : 'a0');
  conventions.set(program, convention);
  return convention;
}

/** Code can be read as data there, as in Venus. */
function imageOf({ config, programs: [program] }: Project): Image {
  const { heap, heapTo, returnAddress, stackPointer, globalPointer } = PLAIN_LAYOUT;
  const { segments, dataRanges } = program;
  const ends = dataRanges.map(({ address, bytes }) => address + bytes).filter((end) => end < heapTo);
  const heapStart = 16 * Math.ceil(Math.max(heap, ...ends) / 16);
  const code = segments.map(({ address, words }) => ({ address, bytes: 4 * words.length }));
  return {
    board: { name: 'plain', convention: conventionOf(program), code, data: dataRanges, heapStart },
    entry: config.initialPc | 0,
    registers: new Map([
      [Register.Ra, returnAddress],
      [Register.Sp, stackPointer],
      [Register.Gp, globalPointer],
      ...(config.initialRegisters ?? []),
    ]),
    code: segments,
    data: [...segments.map(asData), ...program.data],
    words: config.initialMemory,
    resetAddresses: [],
  };
}

export const PLAIN_LOADER: BoardLoader = { ...COURSE_LOADER, dataAddress: () => PLAIN_LAYOUT.data, entryOf, imageOf };
