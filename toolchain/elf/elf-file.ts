import type { DataChunk } from '../../base/board/image';
import { VIRT_MAP } from '../../base/board/virt-board';
import { UserError } from '../../base/support/user-error';
import { isElf } from '../../base/text/decode-text';
import { DebugSections } from './debug-sections';
import { damaged, Reader } from './reader';

export interface ElfSegment {
  readonly address: number;
  /** Where a loader puts it, which start-up code may copy it from. */
  readonly loadAddress: number;
  readonly bytes: Uint8Array;
  readonly memorySize: number;
  readonly isExecutable: boolean;
}

export interface ElfSymbol {
  readonly name: string;
  readonly address: number;
  readonly size: number;
  readonly isCode: boolean;
}

export interface ElfFile {
  readonly entry: number;
  readonly segments: readonly ElfSegment[];
  readonly code: readonly DataChunk[];
  readonly symbols: readonly ElfSymbol[];
  readonly sections: DebugSections;
  /** What it is built for beyond RV32IMA. */
  readonly extensions: readonly ('compressed' | 'floating-point')[];
  /** Set if the file holds just the bytes of memory. */
  readonly isRaw?: boolean;
}

export const BUILD_ADVICE = 'Build it with -march=rv32im_zicsr -mabi=ilp32';
const MACHINE_RISCV = 243;
const MAX_SEGMENTS = 64;

// prettier-ignore
const Elf = {
  Relocatable: 1, Executable: 2,
  Load: 1, Dynamic: 2, Interpreter: 3, ExecutableSegment: 1,
  SymbolTable: 2, NoBits: 8, AllocatedSection: 2, ExecutableSection: 4, CompressedSection: 0x800,
  Compressed: 1, FloatAbi: 6,
} as const;

interface Section {
  readonly nameAt: number;
  readonly type: number;
  readonly flags: number;
  readonly address: number;
  readonly bytes: Uint8Array;
  readonly link: number;
}

function refuse(what: string, advice = BUILD_ADVICE): never {
  throw new UserError(`This ELF file ${what}. ${advice}.`);
}

function readSegments(bytes: Uint8Array, offset: number, size: number, count: number): ElfSegment[] {
  if (count > MAX_SEGMENTS) damaged(`it has more than ${MAX_SEGMENTS} segments`);
  return Array.from({ length: count }, (_, index) => new Reader(bytes, offset + index * size)).flatMap((header) => {
    const [type, start, address, loadAddress, fileSize, memorySize, flags] = Array.from({ length: 7 }, () =>
      header.u32(),
    );
    if (type === Elf.Dynamic || type === Elf.Interpreter) refuse('is linked dynamically', `${BUILD_ADVICE} -static`);
    if (type !== Elf.Load) return [];
    if (Math.max(address, loadAddress) + Math.max(fileSize, memorySize) > 2 ** 32)
      damaged('a segment lies beyond 4 GiB');
    return [
      {
        address,
        loadAddress,
        bytes: new Reader(bytes, start).take(fileSize),
        memorySize,
        isExecutable: (flags & Elf.ExecutableSegment) !== 0,
      },
    ];
  });
}

function readSections(bytes: Uint8Array, offset: number, size: number, count: number): Section[] {
  return Array.from({ length: count }, (_, index) => {
    const header = new Reader(bytes, offset + index * size);
    const [nameAt, type, flags, address, start, length, link] = Array.from({ length: 7 }, () => header.u32());
    return {
      nameAt,
      type,
      flags,
      address,
      link,
      bytes: type === Elf.NoBits || type === 0 ? new Uint8Array() : new Reader(bytes, start).take(length),
    };
  });
}

export const holds = ({ address, bytes }: DataChunk, place: number): boolean =>
  address <= place && place < address + bytes.length;

/** Other emulators pay no heed to a segment's flags, so there are link scripts that leave them out. */
function codeOf(entry: number, segments: readonly ElfSegment[], sections: readonly Section[]): DataChunk[] {
  const CODE = Elf.AllocatedSection | Elf.ExecutableSection;
  const whole = segments.filter((segment) => segment.isExecutable || holds(segment, entry));
  const parts = sections.filter(
    ({ flags, address, bytes }) =>
      (flags & CODE) === CODE && bytes.length > 0 && !whole.some((segment) => holds(segment, address)),
  );
  if (parts.length > MAX_SEGMENTS)
    damaged(`it has more than ${MAX_SEGMENTS} sections of code outside its executable segments`);
  return [...whole, ...parts];
}

function readSymbols(sections: readonly Section[]): ElfSymbol[] {
  const table = sections.find(({ type }) => type === Elf.SymbolTable);
  const names = sections.at(table?.link ?? 0)?.bytes;
  const symbols: ElfSymbol[] = [];
  for (const reader = new Reader(table?.bytes ?? new Uint8Array()); names && !reader.isAtEnd;) {
    const [nameAt, address, size, info, , section] = [
      reader.u32(),
      reader.u32(),
      reader.u32(),
      reader.u8(),
      reader.u8(),
      reader.u16(),
    ];
    const name = new Reader(names, nameAt).text();
    // Types above 2 are sections and files. `$x` marks where code begins, and `.L` is the compiler's own.
    if (section === 0 || (info & 0xf) > 2 || /^(\$[xd]|\.L|$)/.test(name)) continue;
    symbols.push({
      name,
      address,
      size,
      isCode: ((sections.at(section)?.flags ?? 0) & Elf.ExecutableSection) !== 0 && (info & 0xf) !== 1,
    });
  }
  return symbols;
}

/** The header's flags miss floating-point instructions under a soft ABI, so the recorded architecture is read too. */
function extensionsOf(flags: number, attributes: Uint8Array): ElfFile['extensions'] {
  const architecture = /rv32\w+/.exec(new TextDecoder().decode(attributes))?.[0] ?? '';
  return [
    ...(flags & Elf.Compressed ? (['compressed'] as const) : []),
    ...(flags & Elf.FloatAbi || /_[fd]\d/.test(architecture) ? (['floating-point'] as const) : []),
  ];
}

/** What `objcopy -O binary` leaves of an ELF file. It says nothing about itself, so it goes where QEMU puts it. */
function rawImage(bytes: Uint8Array): ElfFile {
  const { address } = VIRT_MAP.ram;
  const segments = [{ address, loadAddress: address, bytes, memorySize: bytes.length, isExecutable: true }];
  return {
    entry: address,
    segments,
    code: segments,
    symbols: [],
    sections: new DebugSections([]),
    extensions: [],
    isRaw: true,
  };
}

/** A file is looked at once for its board, and once to be loaded. */
const filesRead = new WeakMap<Uint8Array, ElfFile>();

/** Throws a `UserError` unless the bytes are a static RV32 executable, or a raw image. */
export function readElf(bytes: Uint8Array): ElfFile {
  if (!isElf(bytes)) return rawImage(bytes);
  const known = filesRead.get(bytes);
  if (known) return known;
  const header = new Reader(bytes, 4);
  const [wordSize, byteOrder] = header.take(12);
  const [type, machine] = [header.u16(), header.u16()];
  if (byteOrder !== 1 || machine !== MACHINE_RISCV)
    refuse('is not for little-endian RISC-V', `${BUILD_ADVICE}, using a RISC-V compiler`);
  if (wordSize !== 1) refuse('is for 64-bit RISC-V');
  if (type !== Elf.Executable)
    refuse(
      type === Elf.Relocatable ? 'is an object file that has not been linked' : 'is not a static executable',
      `${BUILD_ADVICE} -static, and without -c`,
    );
  const [, entry, segmentsAt, sectionsAt, flags] = Array.from({ length: 5 }, () => header.u32());
  const [, segmentSize, segmentCount, sectionSize, sectionCount, namesIndex] = Array.from({ length: 6 }, () =>
    header.u16(),
  );
  const list = readSections(bytes, sectionsAt, sectionSize, sectionCount);
  const names = list.at(namesIndex)?.bytes ?? new Uint8Array();
  const sections = new DebugSections(
    list
      .filter((section) => section.type !== 0)
      .map(({ nameAt, address, bytes, flags }) => ({
        name: new Reader(names, nameAt).text(),
        address,
        bytes,
        isCompressed: (flags & Elf.CompressedSection) !== 0,
      })),
  );
  const extensions = extensionsOf(flags, sections.get('.riscv.attributes'));
  const segments = readSegments(bytes, segmentsAt, segmentSize, segmentCount);
  const file = {
    entry,
    segments,
    code: codeOf(entry, segments, list),
    symbols: readSymbols(list),
    sections,
    extensions,
  };
  filesRead.set(bytes, file);
  return file;
}
