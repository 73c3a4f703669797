import { hex } from '../../base/isa/numbers';
import type { ProblemList } from '../../base/text/problems';
import type { LoadedProgram } from './loaded-program';

interface Extent {
  readonly program: LoadedProgram;
  readonly memory: 'code' | 'data';
  readonly start: number;
  readonly end: number;
}

function extentsOf(program: LoadedProgram): Extent[] {
  const { segments, dataRanges } = program;
  return [
    ...segments.map((segment): Extent => ({
      program,
      memory: 'code',
      start: segment.address,
      end: segment.address + 4 * segment.words.length,
    })),
    ...dataRanges.map(({ address, bytes }): Extent => ({
      program,
      memory: 'data',
      start: address,
      end: address + bytes,
    })),
  ].filter(({ start, end }) => end > start);
}

/** No two programs may share an address, in either memory. */
export function checkPlacement(programs: readonly LoadedProgram[], problems: ProblemList): void {
  const describe = ({ program, memory, start, end }: Extent): string =>
    `${memory === 'data' ? 'the data of ' : ''}${program.name} (${hex(start)}-${hex(end - 1)})`;
  const earlier: Extent[] = [];
  for (const program of programs) {
    const extents = extentsOf(program);
    const clash = extents
      .flatMap((own) =>
        earlier
          .filter((other) => other.memory === own.memory && other.start < own.end && own.start < other.end)
          .map((other) => [own, other]),
      )
      .at(0);
    if (clash)
      problems.add('program-overlap', program.entry.span, `${describe(clash[0])} overlaps ${describe(clash[1])}.`);
    else if (extents.some(({ end }) => end > 2 ** 32))
      problems.add(
        'program-overlap',
        program.entry.span,
        `${program.name} does not fit below the end of the address space.`,
      );
    earlier.push(...extents);
  }
}
