import { basename } from 'node:path';
import type { CodeStatement } from '../assembler/program';
import { isNumericLabel } from '../assembler/symbols';
import { hexWord } from '../isa/numbers';
import { lastAtMost } from '../support/search';
import type { LoadedProgram, Project } from './load-project';

export interface CodeLocation {
  readonly program: LoadedProgram;
  readonly statement: CodeStatement;
}

interface NamedPlace {
  readonly name: string;
  readonly address: number;
}

/** From addresses to lines and labels, and back. */
export class SourceMap {
  private readonly places = new Map<LoadedProgram, NamedPlace[]>();

  constructor(readonly project: Project) {
    for (const program of project.programs) {
      const labels = program.symbols.labels.filter(({ name }) => !isNumericLabel(name));
      const named = labels.filter((label, index) => index === 0 || labels[index - 1].address !== label.address);
      this.places.set(program, [{ name: program.name, address: program.address }, ...named]);
    }
  }

  programAt(address: number): LoadedProgram | undefined {
    return this.project.programs.find((program) => (address - program.address) >>> 0 < 4 * program.words.length);
  }

  locate(address: number): CodeLocation | undefined {
    const program = this.programAt(address);
    if (!program || address & 3) return undefined;
    const { code } = program;
    return { program, statement: code[lastAtMost(code.length, (index) => code[index].address, address >>> 0)] };
  }

  /** The nearest label at or before an address in code. */
  placeBefore(address: number): NamedPlace | undefined {
    const program = this.programAt(address);
    const places = program && this.places.get(program);
    return places?.[lastAtMost(places.length, (index) => places[index].address, address >>> 0)];
  }

  labelAt(address: number): string | undefined {
    const place = this.placeBefore(address);
    return place?.address === address >>> 0 ? place.name : undefined;
  }

  /** `handler` or `handler+8`; nothing unless an instruction is there. */
  symbolic(address: number): string | undefined {
    const place = address & 3 ? undefined : this.placeBefore(address);
    if (!place) return undefined;
    const offset = (address >>> 0) - place.address;
    return offset === 0 ? place.name : `${place.name}+${offset}`;
  }

  /** `kernel.s:48`, or the address if no instruction is there. */
  describe(address: number): string {
    const location = this.locate(address);
    return location ? `${basename(location.program.source.path)}:${location.statement.line + 1}` : hexWord(address);
  }

  /** The address of a label or predefined name. Each file has its own labels, so the file of `near` is asked first. */
  resolve(name: string, near: number): number | undefined {
    for (const program of [this.programAt(near), ...this.project.programs]) {
      const symbol = program?.symbols.find(name);
      if (symbol) return symbol.address;
    }
    return this.project.programs.find((program) => program.name === name)?.address;
  }
}

/** The first instruction on a line or below it. */
export function statementFromLine({ code }: LoadedProgram, line: number): CodeStatement | undefined {
  return code.at(lastAtMost(code.length, (index) => code[index].line, line - 1) + 1);
}
