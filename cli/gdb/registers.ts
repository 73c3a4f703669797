import { Mode } from '../../base/isa/causes';
import { REGISTERS } from '../../base/isa/registers';
import type { Hart } from '../../emulator/hart/hart';

// As GDB numbers the registers of RISC-V.
export const PC = 32;
const FIRST_FLOAT = 33;
const FIRST_CSR = 65;
const PRIVILEGE = FIRST_CSR + 4096;

const TYPES: Partial<Record<string, string>> = {
  ra: 'code_ptr',
  pc: 'code_ptr',
  sp: 'data_ptr',
  gp: 'data_ptr',
  tp: 'data_ptr',
};

export const isFloatRegister = (number: number): boolean => number >= FIRST_FLOAT && number < FIRST_CSR;

/** GDB refuses a file with a floating-point ABI unless the target names these registers. They never have a value. */
const FLOAT_FEATURE = `<feature name="org.gnu.gdb.riscv.fpu">${Array.from(
  { length: 32 },
  (_, index) => `<reg name="f${index}" bitsize="64" regnum="${FIRST_FLOAT + index}" type="ieee_double"/>`,
).join('')}</feature>`;

/** Without an OS ABI of none, GDB would take the target for Linux, and step by breakpoints that miss each trap. */
export function describeTarget({ isa }: Hart, namesFloats: boolean): string {
  const feature = (name: string, registers: readonly (readonly [string, number])[]): string =>
    `<feature name="org.gnu.gdb.riscv.${name}">${registers
      .map(
        ([register, number]) =>
          `<reg name="${register}" bitsize="32" regnum="${number}" type="${TYPES[register] ?? 'int'}"/>`,
      )
      .join('')}</feature>`;
  return [
    '<?xml version="1.0"?><target version="1.0"><architecture>riscv:rv32</architecture><osabi>none</osabi>',
    feature('cpu', [...REGISTERS.map(({ name, number }) => [name, number] as const), ['pc', PC]]),
    namesFloats ? FLOAT_FEATURE : '',
    feature(
      'csr',
      isa.csrs.map(({ name, number }) => [name, FIRST_CSR + number]),
    ),
    feature('virtual', [['priv', PRIVILEGE]]),
    '</target>',
  ].join('');
}

export function readRegister(hart: Hart, number: number): number | undefined {
  if (number <= PC) return number === PC ? hart.pc : hart.registers[number];
  if (number === PRIVILEGE) return hart.mode;
  return hart.isa.csrNumbered(number - FIRST_CSR) && hart.csrs.read(number - FIRST_CSR);
}

export function writeRegister(hart: Hart, number: number, value: number): void {
  if (number === PC) hart.pc = value;
  else if (number === PRIVILEGE) hart.mode = value === 0 ? Mode.User : Mode.Machine;
  else if (number > PC) hart.csrs.write(number - FIRST_CSR, value, 0);
  else if (number !== 0) hart.registers[number] = value;
}
