import { type DebugSections, Form, readForm, unitsOf } from './dwarf-forms';
import { Reader } from './reader';

const LINE_TABLE_OFFSET = 0x10;
const COMPILATION_FOLDER = 0x1b;

/** Compilers describe the unit itself early in its table. */
const MAX_ABBREVIATIONS = 1000;

function attributesOf(abbreviations: Reader, code: number): [name: number, form: Form][] {
  for (let tried = 0; tried < MAX_ABBREVIATIONS; tried++) {
    const candidate = abbreviations.varying();
    if (candidate === 0) break;
    abbreviations.varying();
    abbreviations.u8();
    const attributes: [number, Form][] = [];
    for (;;) {
      const [name, form] = [abbreviations.varying(), abbreviations.varying()];
      if (form === Form.ImplicitConst) abbreviations.varying(true);
      if (name === 0) break;
      attributes.push([name, form]);
    }
    if (candidate === code) return attributes;
  }
  return [];
}

/** The folder that each line table's paths start from, by the table's offset. Before version 5, only `.debug_info` says. */
export function compilationFolders(sections: DebugSections): Map<number, string> {
  const folders = new Map<number, string>();
  for (const { unit } of unitsOf(sections.get('.debug_info'))) {
    if (unit.u16() >= 5) continue;
    const abbreviations = new Reader(sections.get('.debug_abbrev') ?? new Uint8Array(), unit.u32());
    unit.u8();
    const values = new Map(
      attributesOf(abbreviations, unit.varying()).map(([name, form]) => [name, readForm(unit, form, sections)]),
    );
    const [offset, folder] = [values.get(LINE_TABLE_OFFSET), values.get(COMPILATION_FOLDER)];
    if (typeof offset === 'number' && typeof folder === 'string') folders.set(offset, folder);
  }
  return folders;
}
