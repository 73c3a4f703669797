/** The CSRs that code refers to by number. */
// prettier-ignore
export const enum Csr {
  Mstatus = 0x300, Mie = 0x304, Mtvec = 0x305, Mcountinhibit = 0x320,
  Mcounteren = 0x306, Satp = 0x180, Pmpcfg0 = 0x3a0, Pmpaddr0 = 0x3b0,
  Mscratch = 0x340, Mepc = 0x341, Mcause = 0x342, Mtval = 0x343, Mip = 0x344,
  Mcycle = 0xb00, Minstret = 0xb02, Mcycleh = 0xb80, Minstreth = 0xb82,
  Cycle = 0xc00, Time = 0xc01, Instret = 0xc02, Cycleh = 0xc80, Timeh = 0xc81, Instreth = 0xc82,
}

export const enum Mstatus {
  Mie = 0x8,
  Mpie = 0x80,
  Mpp = 0x1800,
  Mprv = 0x20000,
}

export interface CsrField {
  readonly name: string;
  readonly mask: number;
  readonly summary: string;
  /** Names for the field's values, where they have any. */
  readonly values?: Readonly<Partial<Record<number, string>>>;
}

export interface CsrSpec {
  readonly name: string;
  readonly number: Csr;
  /** The bits that a write changes. */
  readonly writable: number;
  readonly summary: string;
  readonly fields: readonly CsrField[];
  readonly reset: number;
}

export const ALL = -1;
export const ENABLED = { 0: 'disabled', 1: 'enabled' };
export const PENDING = { 0: 'not pending', 1: 'pending' };
const STOPPED = { 0: 'counting', 1: 'stopped' };

export function csr(name: string, number: number, writable: number, summary: string, fields: CsrField[] = []): CsrSpec {
  return { name, number, writable, summary, fields, reset: 0 };
}

// prettier-ignore
/** The CSRs of trap handling, in the order in which a student needs them. */
export const TRAP_CSRS: readonly CsrSpec[] = [
  csr('mcause', Csr.Mcause, ALL, 'Why the last trap was taken', [
    { name: 'Interrupt', mask: 1 << 31, summary: 'Set for an interrupt', values: { 0: 'exception', 1: 'interrupt' } },
    { name: 'Code', mask: 0x7fffffff, summary: 'Interrupts: 7 timer, 11 external. Exceptions: 2 illegal instruction, 3 ebreak, 8 and 11 ecall' },
  ]),
  csr('mepc', Csr.Mepc, ~3, 'The address of the instruction that trapped, and where mret goes'),
  csr('mstatus', Csr.Mstatus, 0x1888, 'The global interrupt enable, and the state before the last trap', [
    { name: 'MIE', mask: Mstatus.Mie, summary: 'Interrupts in machine mode; user mode is interrupted regardless', values: ENABLED },
    { name: 'MPIE', mask: Mstatus.Mpie, summary: 'MIE before the trap; mret puts it back', values: ENABLED },
    { name: 'MPP', mask: Mstatus.Mpp, summary: 'The mode before the trap; mret returns to it', values: { 0: 'user', 3: 'machine' } },
  ]),
  csr('mie', Csr.Mie, 0x880, 'Which interrupts are enabled', [
    { name: 'MTIE', mask: 0x80, summary: 'Timer interrupts', values: ENABLED },
    { name: 'MEIE', mask: 0x800, summary: 'External interrupts: keyboard and display', values: ENABLED },
  ]),
  csr('mip', Csr.Mip, 0x880, 'Which interrupts are pending', [
    { name: 'MTIP', mask: 0x80, summary: 'A timer interrupt', values: PENDING },
    { name: 'MEIP', mask: 0x800, summary: 'An external interrupt: keyboard or display', values: PENDING },
  ]),
  csr('mtvec', Csr.Mtvec, ~2, 'Where traps go', [
    { name: 'MODE', mask: 3, summary: 'Vectored sends interrupts to BASE + 4 × code', values: { 0: 'direct', 1: 'vectored' } },
    { name: 'BASE', mask: ~3, summary: 'The address of the trap handler' },
  ]),
  csr('mscratch', Csr.Mscratch, ALL, 'A spare word for the trap handler'),
  csr('mtval', Csr.Mtval, ALL, 'Details of the last trap; every trap sets it to 0 here'),
];

/** Those of the course's processor. */
// prettier-ignore
export const CSRS: readonly CsrSpec[] = [
  ...TRAP_CSRS,
  csr('mcycle', Csr.Mcycle, ALL, 'Cycles counted, low word'),
  csr('mcycleh', Csr.Mcycleh, ALL, 'Cycles counted, high word'),
  csr('minstret', Csr.Minstret, ALL, 'Instructions completed, low word'),
  csr('minstreth', Csr.Minstreth, ALL, 'Instructions completed, high word'),
  csr('mcountinhibit', Csr.Mcountinhibit, 0x5, 'Stops counters', [
    { name: 'CY', mask: 1, summary: 'Stops mcycle', values: STOPPED },
    { name: 'IR', mask: 4, summary: 'Stops minstret', values: STOPPED },
  ]),
  csr('mcounteren', 0x306, 0x7, 'Stored only: user mode can always read the counters here', [
    { name: 'CY', mask: 1, summary: 'For cycle' },
    { name: 'TM', mask: 2, summary: 'For time' },
    { name: 'IR', mask: 4, summary: 'For instret' },
  ]),
  csr('cycle', Csr.Cycle, 0, 'mcycle, readable in user mode'),
  csr('cycleh', Csr.Cycleh, 0, 'mcycleh, readable in user mode'),
  csr('time', Csr.Time, 0, 'mtime, readable in user mode'),
  csr('timeh', Csr.Timeh, 0, 'mtimeh, readable in user mode'),
  csr('instret', Csr.Instret, 0, 'minstret, readable in user mode'),
  csr('instreth', Csr.Instreth, 0, 'minstreth, readable in user mode'),
  { ...csr('misa', 0x301, 0, 'The instruction set: RV32IM with user mode'), reset: 0x40101100 },
  csr('mtinst', 0x34a, ALL, 'Stored only'),
  csr('mtval2', 0x34b, ALL, 'Stored only'),
  csr('medeleg', 0x302, 0, 'Always 0: there is no supervisor mode'),
  csr('medelegh', 0x312, 0, 'Always 0: there is no supervisor mode'),
  csr('mideleg', 0x303, 0, 'Always 0: there is no supervisor mode'),
  csr('mstatush', 0x310, 0, 'The high word of mstatus; always 0'),
  csr('mvendorid', 0xf11, 0, 'The vendor; always 0'),
  csr('marchid', 0xf12, 0, 'The architecture; always 0'),
  csr('mimpid', 0xf13, 0, 'The implementation; always 0'),
  csr('mhartid', 0xf14, 0, 'The number of this hardware thread; always 0'),
  csr('mconfigptr', 0xf15, 0, 'The address of a configuration structure; always 0'),
];

const BY_NAME = new Map(CSRS.map((spec) => [spec.name, spec]));
const BY_NUMBER = new Map<number, CsrSpec>(CSRS.map((spec) => [spec.number, spec]));

export function csrNamed(name: string): CsrSpec | undefined {
  return BY_NAME.get(name.toLowerCase());
}

export function csrNumbered(number: number): CsrSpec | undefined {
  return BY_NUMBER.get(number);
}

/** A CSR's number says whether writing it is illegal, and whether user mode may access it. */
export function isReadOnlyCsr(number: number): boolean {
  return number >> 10 === 3;
}

export function isUserCsr(number: number): boolean {
  return (number & 0x300) === 0;
}

/** A field that holds an address keeps its place in the word. */
function fieldShift({ name, mask }: CsrField): number {
  return name === 'BASE' ? 0 : 31 - Math.clz32(mask & -mask);
}

export function readField(field: CsrField, word: number): number {
  return (word & field.mask) >>> fieldShift(field);
}

/** The word with one field replaced, or nothing if the value does not fit the field. */
export function withField(field: CsrField, word: number, value: number): number | undefined {
  const placed = (value << fieldShift(field)) & field.mask;
  return readField(field, placed) === value >>> 0 ? (word & ~field.mask) | placed : undefined;
}
