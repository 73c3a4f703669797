import { ALL, Csr, csr, CSRS, type CsrSpec, ENABLED, Mstatus, PENDING } from './csrs';

export const PMP_ENTRIES = 16;

const numbered = <Item>(from: number, to: number, make: (number: number) => Item): Item[] =>
  Array.from({ length: to - from }, (_, index) => make(from + index));

/** How the CSRs that the course has too differ here. */
// prettier-ignore
function changed(spec: CsrSpec): Partial<CsrSpec> {
  const { name, fields } = spec;
  if (name === 'mcause') return { fields: [fields[0], { ...fields[1], summary: 'Interrupts: 3 software, 7 timer, 11 external. Exceptions: 1, 5 and 7 access faults, 2 illegal instruction, 3 ebreak, 4 and 6 misaligned, 8 and 11 ecall' }] };
  if (name === 'mepc') return { writable: ~1 };
  if (name === 'mstatus') return { writable: 0x221888, fields: [...fields, { name: 'MPRV', mask: Mstatus.Mprv, summary: 'Loads and stores are checked as for the mode in MPP', values: ENABLED }] };
  if (name === 'mie') return { writable: 0x888, fields: [{ name: 'MSIE', mask: 8, summary: 'Software interrupts', values: ENABLED }, fields[0], { ...fields[1], summary: 'External interrupts, from the PLIC' }] };
  if (name === 'mip') return { writable: 0, fields: [{ name: 'MSIP', mask: 8, summary: 'A software interrupt', values: PENDING }, fields[0], { ...fields[1], summary: 'An external interrupt, from the PLIC' }] };
  if (name === 'mtval') return { summary: 'The address or the instruction that the last exception was about' };
  if (name === 'mcounteren') return { summary: 'Which counters user mode can read' };
  return name === 'misa' ? { summary: 'The instruction set: RV32IMAC with user mode', reset: 0x40101105 } : {};
}

export const virtCsrs = (): CsrSpec[] => [
  ...CSRS.map((spec) => ({ ...spec, ...changed(spec) })),
  ...numbered(0, PMP_ENTRIES / 4, (n) =>
    csr(
      `pmpcfg${n}`,
      Csr.Pmpcfg0 + n,
      0x9f9f9f9f | 0,
      `A byte for each of the PMP entries ${4 * n} to ${4 * n + 3}: 1 read, 2 write, 4 execute; 0x08 up to its address, 0x10 four bytes, 0x18 a power of two; 0x80 locked`,
    ),
  ),
  ...numbered(0, PMP_ENTRIES, (n) =>
    csr(`pmpaddr${n}`, Csr.Pmpaddr0 + n, ALL, `The address of PMP entry ${n}, shifted right by 2`),
  ),
  csr('satp', Csr.Satp, 0, 'Always 0: there is no paging'),
  csr('menvcfg', 0x30a, 0, 'Always 0'),
  csr('menvcfgh', 0x31a, 0, 'Always 0'),
];

/** They have to exist, and hold nothing. No list shows them. */
export const emptyCsrs = (): CsrSpec[] => [
  ...['tselect', 'tdata1', 'tdata2', 'tdata3'].map((name, index) =>
    csr(name, 0x7a0 + index, 0, 'Always 0: there are no triggers'),
  ),
  ...numbered(3, 32, (n) =>
    Object.entries({ [`mhpmcounter${n}`]: 0xb00, [`mhpmcounter${n}h`]: 0xb80, [`mhpmevent${n}`]: 0x320 }).map(
      ([name, first]) => csr(name, first + n, 0, 'Always 0: no further events are counted'),
    ),
  ).flat(),
];

/** The CSRs of supervisor mode, by number. */
export const isSupervisorCsr = (number: number): boolean => (number & 0x300) === 0x100;
