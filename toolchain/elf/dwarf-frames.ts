import { lastAtMost } from '../../base/support/search';
import { attempt } from '../../base/support/user-error';
import type { DebugSections } from './debug-sections';
import { type Unit, unitsOf } from './dwarf-forms';
import { Reader } from './reader';

/** Where the caller's value of a register is: at an offset from the frame's address, in another register, or nowhere. */
export type SavedRule = { readonly offset: number } | { readonly register: number } | 'lost';

/** How to find the caller from one place. The frame's address is the caller's `sp`: `base` plus `offset`. */
export interface FrameRules {
  base: number;
  offset: number;
  saved: Map<number, SavedRule>;
  /** The register that holds the return address. */
  link: number;
}

/** What the descriptions of many functions share. */
interface Common {
  readonly codeStep: number;
  readonly dataStep: number;
  readonly link: number;
  /** In `.eh_frame`, addresses count from where they stand. */
  readonly isRelative: boolean;
  readonly hasExtras: boolean;
  readonly program: Uint8Array;
}

export interface Description {
  readonly start: number;
  readonly end: number;
  readonly common: Common;
  readonly program: Uint8Array;
}

// prettier-ignore
const enum Code {
  Nothing, SetPlace, Advance1, Advance2, Advance4, SavedAt, Restore, Undefined, Same, InRegister, Remember, Recall,
  Frame, FrameBase, FrameOffset, SavedAtSigned = 0x11, FrameSigned, FrameOffsetSigned,
  ShortAdvance = 0x40, ShortSavedAt = 0x80, ShortRestore = 0xc0,
}

/** Relative to its own place, in four signed bytes: what GCC and Clang use. */
const RELATIVE_WORD = 0x1b;

function readCommon({ reader }: Unit): Common | undefined {
  const [version, augmentation] = [reader.u8(), reader.text()];
  if (version >= 4) reader.skip(2);
  const [codeStep, dataStep, link] = [
    reader.varying(),
    reader.varying(true),
    version === 1 ? reader.u8() : reader.varying(),
  ];
  const hasExtras = augmentation.startsWith('z');
  const extras = hasExtras ? reader.take(reader.varying()) : undefined;
  const isRelative = augmentation.endsWith('R');
  if (isRelative ? extras?.at(-1) !== RELATIVE_WORD : augmentation !== '') return undefined;
  return { codeStep, dataStep, link, isRelative, hasExtras, program: reader.bytes.subarray(reader.offset) };
}

function* descriptionsIn(name: string, sections: DebugSections): Generator<Description> {
  const commons = new Map<number, Common | undefined>();
  const isEh = name === '.eh_frame';
  for (const part of unitsOf(name, sections)) {
    const { reader, offset, offsetSize } = part;
    if (reader.isAtEnd) continue;
    const [place, id] = [offset + reader.offset, reader.unsigned(offsetSize)];
    if (isEh ? id === 0 : id >= 0xffffffff) {
      commons.set(offset, readCommon(part));
      continue;
    }
    const common = commons.get(isEh ? place - id : id);
    if (!common) continue;
    const start = ((common.isRelative ? sections.addressOf(name) + offset + reader.offset : 0) + reader.u32()) >>> 0;
    const end = start + reader.u32();
    if (common.hasExtras) reader.skip(reader.varying());
    yield { start, end, common, program: reader.bytes.subarray(reader.offset) };
  }
}

/** Gives nothing if the program has a rule that is a calculation, which no compiler makes for this machine. */
function run({ start, common, program }: Description, address: number, initial?: FrameRules): FrameRules | undefined {
  const { codeStep, dataStep, link } = common;
  let rules: FrameRules = { base: 2, offset: 0, link, ...initial, saved: new Map(initial?.saved) };
  const remembered: FrameRules[] = [];
  const reader = new Reader(program);
  for (let place = start; !reader.isAtEnd && place <= address;) {
    const byte = reader.u8();
    const code: Code = byte & 0xc0 || byte;
    const register = (): number => (byte & 0xc0 ? byte & 0x3f : reader.varying());
    if (code === Code.ShortAdvance) place += codeStep * (byte & 0x3f);
    else if (code >= Code.Advance1 && code <= Code.Advance4)
      place += codeStep * reader.unsigned(1 << (code - Code.Advance1));
    else if (code === Code.SetPlace) place = reader.u32();
    else if (code === Code.ShortSavedAt || code === Code.SavedAt || code === Code.SavedAtSigned)
      rules.saved.set(register(), { offset: dataStep * reader.varying(code === Code.SavedAtSigned) });
    else if (code === Code.ShortRestore || code === Code.Restore || code === Code.Same) {
      const number = register();
      const first = code === Code.Same ? undefined : initial?.saved.get(number);
      if (first) rules.saved.set(number, first);
      else rules.saved.delete(number);
    } else if (code === Code.Undefined) rules.saved.set(register(), 'lost');
    else if (code === Code.InRegister) rules.saved.set(register(), { register: register() });
    else if (code === Code.Remember) remembered.push({ ...rules, saved: new Map(rules.saved) });
    else if (code === Code.Recall) rules = remembered.pop() ?? rules;
    else if (code === Code.Frame) [rules.base, rules.offset] = [register(), reader.varying()];
    else if (code === Code.FrameSigned) [rules.base, rules.offset] = [register(), dataStep * reader.varying(true)];
    else if (code === Code.FrameBase) rules.base = register();
    else if (code === Code.FrameOffset) rules.offset = reader.varying();
    else if (code === Code.FrameOffsetSigned) rules.offset = dataStep * reader.varying(true);
    else if (code !== Code.Nothing) return undefined;
  }
  return rules;
}

/** The call frame information of an ELF file. */
export class CallFrames {
  private readonly descriptions: Description[];

  /** `isLinked` sorts out those of functions that the linker has discarded. */
  constructor(sections: DebugSections, isLinked: (description: Description) => boolean) {
    this.descriptions = ['.eh_frame', '.debug_frame']
      .flatMap((name) => [...descriptionsIn(name, sections)])
      .filter(isLinked)
      .sort((a, b) => a.start - b.start);
  }

  /** Gives nothing where they are missing or damaged. */
  rulesAt(address: number): FrameRules | undefined {
    const { descriptions } = this;
    const found = descriptions[lastAtMost(descriptions.length, (index) => descriptions[index].start, address)] as
      Description | undefined;
    if (!found || address >= found.end) return undefined;
    return attempt(() => {
      const initial = run({ ...found, program: found.common.program }, Infinity);
      return initial && run(found, address, initial);
    });
  }
}
