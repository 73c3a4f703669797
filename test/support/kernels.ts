import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Mode } from '../../base/isa/causes';
import { accessSize } from '../../base/isa/instructions';
import { folderWith, ROOT, sampleConfig } from './files';
import { sampleText } from './machines';

export const ALL_REGISTERS = Array.from({ length: 31 }, (_, index) => index + 1);

/** Gives each of the 31 registers a value of its own. */
export const fillRegisters = (salt) =>
  ALL_REGISTERS.map((n) => `li x${n}, ${(salt * 0x1010101 + n * 0x10203) >>> 0}`).join('\n');

/** A user program that keeps changing all 31 registers. */
export const churn = (salt) =>
  `${fillRegisters(salt)}\nloop:\n${ALL_REGISTERS.map((n) => `addi x${n}, x${n}, ${salt + n}`).join('\n')}\nj loop`;

/**
 * Steps a machine and records what can be seen from outside: each stay in user mode, with the state at its start and
 * end and the trap that ended it, and the memory addresses that machine mode accessed.
 */
export function observe(machine, cycles) {
  const { hart, code, board } = machine;
  const state = () => ({ cycle: hart.cycle, registers: [...hart.registers.subarray(0, 32)] });
  const stays = [];
  const kernelAccesses = { load: new Set(), store: new Set() };
  let start;
  while (hart.cycle < cycles) {
    const { mode, pc } = hart;
    const { spec, rs1, imm } = code.instructionAt(pc);
    const address = (hart.registers[rs1] + imm) >>> 0;
    if (mode === Mode.Machine && !board.registerAt(address)?.name)
      kernelAccesses[spec.format]?.add(address + accessSize(spec) - 1);
    if (machine.step() !== 'cycle-limit') break;
    if (mode === Mode.Machine && hart.mode === Mode.User) start = { ...state(), pc: hart.pc };
    if (mode === Mode.User && hart.mode === Mode.Machine)
      stays.push({ start, end: { ...state(), pc }, cause: machine.get('mcause') });
  }
  return {
    stays,
    highestStore: Math.max(-1, ...kernelAccesses.store),
    highestAccess: Math.max(-1, ...kernelAccesses.store, ...kernelAccesses.load),
  };
}

const STYLES = join(ROOT, 'test/course/kernels');

export const TASK_CONFIGS = {
  systemcalls: 'task1-systemcalls',
  polling: 'task2-polling',
  interrupts: 'task2-interrupts',
  processswitch: 'task3-processswitch',
  cloning: 'task4-cloning',
};

/** The model kernels, and correct ones in other styles. */
export const CORRECT_KERNELS = [
  ...Object.keys(TASK_CONFIGS).map((task) => ({ name: task, task, text: sampleText(`os/${task}`) })),
  ...readdirSync(STYLES).map((file) => ({
    name: file.replace('.s', ''),
    task: file.split('-')[0],
    text: readFileSync(join(STYLES, file), 'utf8'),
  })),
];

export const kernelText = (name) => CORRECT_KERNELS.find((kernel) => kernel.name === name).text;

/** A kernel with the `nth` occurrence of a fragment replaced. */
export function mutate(name, fragment, replacement = '', nth = 0) {
  const parts = kernelText(name).split(fragment);
  if (parts.length < nth + 2) throw new Error(`${name} does not hold '${fragment}'`);
  return parts.slice(0, nth + 1).join(fragment) + replacement + parts.slice(nth + 1).join(fragment);
}

/** The files of a sample task, with another kernel and other user programs if given. */
export function taskFiles(task, kernel = kernelText(task), users = {}, extraKeys = {}) {
  const config = { ...JSON.parse(readFileSync(sampleConfig(TASK_CONFIGS[task]), 'utf8')), ...extraKeys };
  return {
    'config.json': JSON.stringify(config, null, 2),
    [config.os_program_file.slice(1)]: kernel,
    ...Object.fromEntries(
      config.user_programs.map(({ name, file }) => [file.slice(1), users[name] ?? sampleText(`user_programs/${name}`)]),
    ),
  };
}

/** Task 1's user program, but printing its ten lines again and again. */
export const ENDLESS_PRINTER = sampleText('user_programs/user_systemcalls').replace('j done', 'j start');

export const endlessPrinterConfig = () =>
  join(
    folderWith(taskFiles('systemcalls', kernelText('systemcalls'), { user_systemcalls: ENDLESS_PRINTER })),
    'config.json',
  );
