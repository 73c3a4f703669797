import { type FunctionWriter, Type, Wasm } from './wasm';

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

// prettier-ignore
const enum Section { Types = 1, Imports, Functions, Exports = 7, Elements = 9, Code }

/** Four bytes whatever its size, which both the signed and the unsigned encoding allow. */
const padded = (value: number): number[] =>
  [0, 7, 14, 21].map((shift) => ((value >> shift) & 0x7f) | (shift < 21 ? 0x80 : 0));

const list = (items: readonly (number | readonly number[])[]): number[] => [...padded(items.length), ...items.flat()];
const name = (text: string): number[] => list([...text].map((character) => character.charCodeAt(0)));
const section = (id: Section, items: readonly number[][]): number[] => [id, ...list(list(items))];

/** That of a region, and that of `run`. */
const TYPES = [
  [0x60, ...list([Type.Word, Type.Wide, Type.Word]), ...list([Type.Wide])],
  [0x60, ...list([Type.Word, Type.Word]), ...list([Type.Word])],
];

const [TABLE, MEMORY, FUNCTION_REFERENCE] = [1, 2, 0x70];

const PREAMBLE = [
  ...HEADER,
  ...section(Section.Types, TYPES),
  ...section(Section.Imports, [
    [...name('env'), ...name('table'), TABLE, FUNCTION_REFERENCE, 0, 0],
    [...name('env'), ...name('memory'), MEMORY, 1, 0, ...padded(0x10000)],
  ]),
];

/** A module that imports `env.table` and `env.memory`, puts its regions in the table from `firstIndex` on, and exports `run`. */
export function moduleOf(
  regions: readonly FunctionWriter[],
  firstIndex: number,
  run?: FunctionWriter,
): Uint8Array<ArrayBuffer> {
  const bodies = (run ? [...regions, run] : regions).map((writer) => writer.finish());
  const parts = bodies.flatMap(({ locals, wideLocals, code }) => [
    [...padded(code.length + 8), 2, ...padded(locals), Type.Word, wideLocals, Type.Wide],
    code,
  ]);
  const codeBytes = parts.reduce((sum, { length }) => sum + length, 4);
  const front = [
    ...PREAMBLE,
    ...section(
      Section.Functions,
      bodies.map((_, index) => [Number(index === regions.length)]),
    ),
    ...section(Section.Exports, run ? [[...name('run'), 0, ...padded(regions.length)]] : []),
    ...section(Section.Elements, [
      [0, Wasm.Const, ...padded(firstIndex), Wasm.End, ...list(regions.map((_, index) => padded(index)))],
    ]),
    ...[Section.Code, ...padded(codeBytes), ...padded(bodies.length)],
  ];
  const bytes = new Uint8Array(front.length + codeBytes - 4);
  let length = 0;
  for (const part of [front, ...parts]) {
    bytes.set(part, length);
    length += part.length;
  }
  return bytes;
}
