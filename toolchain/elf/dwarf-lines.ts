import type { DebugSections } from './debug-sections';
import { Attribute, type CompilationUnit } from './dwarf-entries';
import { type FormValue, readForm, type Unit, unitsOf } from './dwarf-forms';
import { damaged, Reader } from './reader';

/** From this address on, code belongs to this line. A row without a file ends a stretch of code. */
export interface LineRow {
  readonly address: number;
  readonly file?: string;
  /** Counted from 1. */
  readonly line: number;
  /** The other rows are pieces of a statement that the optimiser has moved: stopping at them would only confuse. */
  readonly isStatement?: boolean;
  readonly endsPrologue?: boolean;
}

/** The rows of one stretch of code. The last has no file. */
export interface Sequence {
  readonly start: number;
  readonly end: number;
  readonly rows: readonly LineRow[];
  readonly unit?: CompilationUnit;
  /** As the unit numbers them. */
  readonly files: readonly string[];
}

// prettier-ignore
const enum Opcode {
  Extended, Copy, AdvancePc, AdvanceLine, SetFile, SetColumn, NegateStatement, SetBasicBlock, ConstAddPc, FixedAdvancePc,
  EndPrologue, EndSequence = 1, SetAddress = 2,
}

const CONTENT_PATH = 1;
const CONTENT_FOLDER = 2;
const MAX_ROWS = 2_000_000;

const joined = (folder: string | undefined, path: string): string =>
  !folder || /^([a-z]:)?[\\/]/i.test(path) ? path : `${folder}/${path}`;

/** Version 5 describes the columns of its tables, and counts their rows from 0. */
function filesOfVersion5(header: Reader, unit: Unit): string[] {
  const table = (): Map<number, FormValue>[] => {
    const columns = Array.from({ length: header.u8() }, () => [header.varying(), header.varying()]);
    const rows = header.varying();
    if (rows > header.bytes.length) damaged('its line table lists too many files');
    return Array.from(
      { length: rows },
      () => new Map(columns.map(([content, form]) => [content, readForm(header, form, unit)])),
    );
  };
  const folders = table().map((row) => String(row.get(CONTENT_PATH)));
  return table().map((row) =>
    joined(
      folders[0],
      joined(
        Number(row.get(CONTENT_FOLDER)) > 0 ? folders[Number(row.get(CONTENT_FOLDER))] : '',
        String(row.get(CONTENT_PATH)),
      ),
    ),
  );
}

function filesOfVersion4(header: Reader, base: string | undefined): string[] {
  const [folders, files] = [[''], ['']];
  for (let folder = header.text(); folder !== ''; folder = header.text()) folders.push(folder);
  for (let name = header.text(); name !== ''; name = header.text()) {
    const [folder] = [header.varying(), header.varying(), header.varying()];
    files.push(joined(base, joined(folders[folder], name)));
  }
  return files;
}

function* readTable(table: Unit, unit: CompilationUnit | undefined): Generator<Sequence> {
  const { reader } = table;
  const version = reader.u16();
  if (version < 2 || version > 5) damaged(`its line table has the unknown version ${version}`);
  if (version === 5) reader.skip(2);
  const header = new Reader(reader.take(reader.unsigned(table.offsetSize)));
  const step = header.take(version >= 4 ? 2 : 1)[0];
  const [startsAsStatement, lineBase, lineRange, opcodeBase] = [
    header.u8() !== 0,
    (header.u8() << 24) >> 24,
    header.u8() || 1,
    header.u8(),
  ];
  const operandCounts = header.take(opcodeBase - 1);
  const files =
    version === 5
      ? filesOfVersion5(header, table)
      : filesOfVersion4(header, unit?.root?.value(Attribute.CompilationFolder)?.toString());

  let rows: LineRow[] = [];
  let start: number | undefined;
  let [address, file, line, isStatement] = [0, 1, 1, startsAsStatement];
  let endsPrologue = false;
  const addRow = (): void => {
    if (line > 0) rows.push({ address: address >>> 0, file: files[file] ?? '?', line, isStatement, endsPrologue });
    endsPrologue = false;
  };
  while (!reader.isAtEnd && rows.length < MAX_ROWS) {
    const opcode: Opcode = reader.u8();
    if (opcode >= opcodeBase) {
      address += step * Math.floor((opcode - opcodeBase) / lineRange);
      line += lineBase + ((opcode - opcodeBase) % lineRange);
      addRow();
    } else if (opcode === Opcode.Extended) {
      const extended = new Reader(reader.take(reader.varying()));
      const action: Opcode = extended.u8();
      if (action === Opcode.SetAddress) address = extended.u32();
      if (action === Opcode.SetAddress) start ??= address;
      if (action !== Opcode.EndSequence) continue;
      while (rows.at(-1)?.address === address) rows.pop();
      rows.push({ address: address >>> 0, line: 0 });
      if (rows.length > 1) yield { start: start ?? 0, end: address, rows, unit, files };
      [rows, start, address, file, line, isStatement] = [[], undefined, 0, 1, 1, startsAsStatement];
    } else if (opcode === Opcode.Copy) addRow();
    else if (opcode === Opcode.AdvancePc) address += step * reader.varying();
    else if (opcode === Opcode.AdvanceLine) line += reader.varying(true);
    else if (opcode === Opcode.SetFile) file = reader.varying();
    else if (opcode === Opcode.NegateStatement) isStatement = !isStatement;
    else if (opcode === Opcode.EndPrologue) endsPrologue = true;
    else if (opcode === Opcode.ConstAddPc) address += step * Math.floor((255 - opcodeBase) / lineRange);
    else if (opcode === Opcode.FixedAdvancePc) address += reader.u16();
    else for (let operand = 0; operand < operandCounts[opcode - 1]; operand++) reader.varying();
  }
}

export function readSequences(sections: DebugSections, all: readonly CompilationUnit[]): Sequence[] {
  // A unit of types shares its table with the unit of the code, which comes after it.
  const units = new Map(all.map((unit) => [unit.root?.value(Attribute.LineTable), unit]));
  const sequences: Sequence[] = [];
  let rows = 0;
  for (const table of unitsOf('.debug_line', sections)) {
    for (const sequence of readTable(table, units.get(table.offset))) {
      if ((rows += sequence.rows.length) > MAX_ROWS) return sequences;
      sequences.push(sequence);
    }
  }
  return sequences;
}
