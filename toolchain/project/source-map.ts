import { basename } from '#host/paths';
import { factsOf } from '../../base/board/boards';
import { hexWord } from '../../base/isa/numbers';
import { groupBy } from '../../base/support/group-by';
import { lastAtMost } from '../../base/support/search';
import { UserError } from '../../base/support/user-error';
import { type Definition, isNumericLabel } from '../assembler/symbols/symbol-table';
import { type Expansion, lineIn, macroCallOf } from '../assembler/unit';
import { type Activation, CProgram } from '../c/c-program';
import { calledLabel, marksAnEnd } from './called-label';
import type { Project } from './load-project';
import type { LineEntry, LoadedProgram } from './loaded-program';

export interface CodeLocation extends LineEntry {
  readonly path: string;
}

interface NamedPlace {
  readonly name: string;
  readonly address: number;
}

/** The line that calls a macro. It starts where the macro's code does. */
function callOf({ call: { unit, syntax }, address = 0 }: Expansion): CodeLocation {
  const start = syntax.head?.start ?? syntax.start;
  const column = unit.problems.source.positionAt(start).character;
  return {
    address,
    path: unit.file.path,
    line: lineIn(unit, start),
    column,
    expansion: macroCallOf(unit),
    isStart: true,
  };
}

/** The lines that some code belongs to: the call of each macro that it is in, from the outermost, and last its own. */
export function nestedLocations(location: CodeLocation): CodeLocation[] {
  return location.expansion ? [...nestedLocations(callOf(location.expansion)), location] : [location];
}

const hasSource = (entry: LineEntry | undefined): entry is CodeLocation => entry?.path !== undefined;

/** From addresses to lines and labels, and back. */
export class SourceMap {
  private readonly places = new Map<LoadedProgram, NamedPlace[]>();
  private readonly labels = new Map<LoadedProgram, ReadonlyMap<number, readonly Definition[]>>();
  private readonly described = new Map<LoadedProgram, CProgram | UserError | undefined>();
  private starts?: readonly CodeLocation[];

  /** The bits that are 0 in the address of any instruction. */
  private readonly alignmentMask: number;

  constructor(readonly project: Project) {
    this.alignmentMask = factsOf(project.config).isa().isStandard ? 1 : 3;
  }

  programAt(address: number): LoadedProgram | undefined {
    return this.project.programs.find(({ segments }) =>
      segments.some((segment) => (address - segment.address) >>> 0 < 4 * segment.words.length),
    );
  }

  /** The C function at an address, and then those that are inlined into it there. Empty outside of C. */
  activationsAt(address: number): Activation[] {
    return this.cProgramAt(address)?.activationsAt(address >>> 0) ?? [];
  }

  /** Of the program at an address, or else of the first that has C with debug information. */
  cProgramAt(address: number): CProgram | undefined {
    const own = this.programAt(address);
    for (const program of own?.elf ? [own] : this.project.programs) {
      const found = this.describedC(program);
      if (found instanceof CProgram) return found;
    }
    return undefined;
  }

  /** Why the debug information of a program cannot be read, if that is so. */
  get damage(): string | undefined {
    return this.project.programs.map((program) => this.describedC(program)).find((found) => found instanceof UserError)
      ?.message;
  }

  locate(address: number): CodeLocation | undefined {
    const lines = address & this.alignmentMask ? [] : (this.programAt(address)?.lines() ?? []);
    const entry = lines[lastAtMost(lines.length, (index) => lines[index].address, address >>> 0)];
    return hasSource(entry) ? entry : undefined;
  }

  /** The places where a line starts, for each line that has code: in macros, also the lines that call them. */
  lineStarts(): readonly CodeLocation[] {
    return (this.starts ??= this.project.programs
      .flatMap((program) => program.lines())
      .filter(hasSource)
      .flatMap((entry) =>
        nestedLocations(entry).filter(({ address, isStart }) => isStart && address === entry.address),
      ));
  }

  /** The nearest label at or before an address in code. */
  placeBefore(address: number): NamedPlace | undefined {
    const program = this.programAt(address);
    const places = program ? this.placesOf(program) : [];
    return places[lastAtMost(places.length, (index) => places[index].address, address >>> 0)];
  }

  labelAt(address: number): string | undefined {
    const place = this.placeBefore(address);
    return place?.address === address >>> 0 ? place.name : undefined;
  }

  /** All labels of code at an address, which may also be the one after a program's last instruction. */
  labelsAt(address: number): readonly Definition[] {
    const program = this.programAt(address) ?? this.programAt(address - 4);
    return (program && this.labelsOf(program).get(address >>> 0)) ?? [];
  }

  /** Like `symbolic`, for the target of the call at `site`. Of several labels there, it takes the one that is called. */
  calleeAt(target: number, site?: number): string | undefined {
    const program = this.programAt(target) ?? this.programAt(target - 4);
    const ownSite = site !== undefined && this.programAt(site) === program ? site : undefined;
    return (program && calledLabel(program, this.labelsAt(target), ownSite)?.name) ?? this.symbolic(target);
  }

  /** `handler` or `handler+8`; nothing unless an instruction is there. */
  symbolic(address: number): string | undefined {
    const place = address & this.alignmentMask ? undefined : this.placeBefore(address);
    if (!place) return undefined;
    const offset = (address >>> 0) - place.address;
    return offset === 0 ? place.name : `${place.name}+${offset}`;
  }

  /** `kernel.s:48`, or the address where there is no source. */
  describe(address: number): string {
    const location = this.locate(address);
    return location ? `${basename(location.path)}:${location.line + 1}` : hexWord(address);
  }

  /** The address of a label or predefined name. Each file has its own labels, so the file of `near` is asked first. */
  resolve(name: string, near: number): number | undefined {
    for (const program of [this.programAt(near), ...this.project.programs]) {
      const { code = [], symbols } = program ?? {};
      const order = code[lastAtMost(code.length, (index) => code[index].address, near >>> 0)]?.order;
      const symbol = symbols && (symbols.ownDefinition(name, order ?? 0) ?? symbols.find(name));
      if (symbol) return symbol.address;
    }
    return this.project.programs.find((program) => program.name === name)?.address;
  }

  private describedC(program: LoadedProgram): CProgram | UserError | undefined {
    if (!this.described.has(program)) {
      const found = program.describedC?.();
      this.described.set(program, found instanceof UserError || found?.hasCode ? found : undefined);
    }
    return this.described.get(program);
  }

  private labelsOf(program: LoadedProgram): ReadonlyMap<number, readonly Definition[]> {
    const labels =
      this.labels.get(program) ??
      groupBy(
        program.symbols.labels.filter(({ name, isData }) => !isData && !isNumericLabel(name) && !/^\.L/.test(name)),
        ({ address }) => address,
      );
    this.labels.set(program, labels);
    return labels;
  }

  private placesOf(program: LoadedProgram): NamedPlace[] {
    let places = this.places.get(program);
    if (!places) {
      const named = [...this.labelsOf(program).values()].map(
        (sharing) => sharing.find(({ name }) => !marksAnEnd(name)) ?? sharing[0],
      );
      places = [{ name: program.name, address: program.address }, ...named].sort((a, b) => a.address - b.address);
      this.places.set(program, places);
    }
    return places;
  }
}
