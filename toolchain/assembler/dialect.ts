import { COURSE_ISA, type Isa, standardIsa } from '../../base/isa/isa';

/** How to read what the assemblers disagree on. */
export interface Dialect {
  readonly isa: () => Isa;
  /** The program is for the course's assembler: it gets none of the aliases, sections and long branches of others. */
  readonly isCourse: boolean;
  /** Nobody has chosen the board, so another one may be proposed. */
  readonly isOpen: boolean;
  /** `files`: those that end in `.S` go through the C preprocessor. `venus`: the others have Venus's `#define` too. */
  readonly preprocessing: 'none' | 'files' | 'venus';
  /** Two strings with no comma between them are one. */
  readonly joinsStrings: boolean;
  /** A number with a leading 0 is octal. */
  readonly hasOctal: boolean;
  /** `.word` and `.half` move to a multiple of their size, with their labels. */
  readonly alignsData: boolean;
  /** Data that is not aligned does no harm, and gets no warning. */
  readonly allowsUnaligned?: boolean;
  /** In `.word 1 -2`, the sign starts a value. */
  readonly signStartsValue: boolean;
  /** `li` of a small number is one instruction. */
  readonly hasShortLoads: boolean;
  /** `sw t0, 4, t1` borrows t1, and takes 4 for the address. */
  readonly storesAlwaysBorrow: boolean;
  readonly ignoresUnknownDirectives: boolean;
}

/** For a file on the course board that has no config. */
export const GNU_DIALECT: Dialect = {
  isa: () => COURSE_ISA,
  isCourse: false,
  isOpen: true,
  preprocessing: 'files',
  joinsStrings: true,
  hasOctal: false,
  alignsData: false,
  signStartsValue: false,
  hasShortLoads: false,
  storesAlwaysBorrow: false,
  ignoresUnknownDirectives: true,
};

export const COURSE_DIALECT: Dialect = {
  ...GNU_DIALECT,
  isCourse: true,
  isOpen: false,
  preprocessing: 'none',
  joinsStrings: false,
};

export const VIRT_DIALECT: Dialect = { ...GNU_DIALECT, isa: standardIsa, isOpen: false };

export const RARS_DIALECT: Dialect = {
  ...GNU_DIALECT,
  isOpen: false,
  joinsStrings: false,
  hasOctal: true,
  alignsData: true,
  signStartsValue: true,
  hasShortLoads: true,
  storesAlwaysBorrow: true,
  ignoresUnknownDirectives: false,
};

export const VENUS_DIALECT: Dialect = {
  ...RARS_DIALECT,
  preprocessing: 'venus',
  alignsData: false,
  allowsUnaligned: true,
  hasOctal: false,
  storesAlwaysBorrow: false,
};

export const RIPES_DIALECT: Dialect = { ...RARS_DIALECT, storesAlwaysBorrow: false };
