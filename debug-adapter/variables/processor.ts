import { Mode, modeName } from '../../base/isa/causes';
import { type CsrField, type CsrSpec, TRAP_CSRS, withField } from '../../base/isa/csrs';
import { hexWord } from '../../base/isa/numbers';
import { REGISTERS } from '../../base/isa/registers';
import { UserError } from '../../base/support/user-error';
import type { Named } from '../expressions/names';
import { ownerOf } from '../stack/stack';
import { formatCodeAddress, formatCsr, formatField, formatWord } from './format-values';
import type { Inspection, Variable } from './variable';

function registerVariable({ debuggee, viewpoint }: Inspection, number: number): Variable {
  const { name, role } = REGISTERS[number];
  const { hart } = debuggee.machine;
  return {
    name: `${name} (x${number})`,
    value: formatWord(viewpoint.registers[number], debuggee.map, number),
    expression: name,
    summary: role,
    pointsAt: viewpoint.registers[number],
    watch: number === 0 ? undefined : { kind: 'register', number },
    set:
      number !== 0 && viewpoint.registers === hart.registers
        ? (value): void => void (hart.registers[number] = value)
        : undefined,
  };
}

function fieldVariable({ debuggee: { machine, map } }: Inspection, csr: CsrSpec, field: CsrField): Variable {
  const { csrs } = machine.hart;
  const set = (value: number): void => {
    const word = withField(field, csrs.readForUpdate(csr.number), value);
    if (word === undefined) throw new UserError(`${csr.name}.${field.name} cannot hold ${value}.`);
    csrs.write(csr.number, word, 0);
  };
  const value = formatField(field, csrs.read(csr.number), map);
  return {
    name: field.name,
    value,
    expression: `${csr.name}.${field.name}`,
    summary: field.summary,
    valueNames: field.values,
    watch: { kind: 'csr', csr, field },
    set,
  };
}

function csrVariable(inspection: Inspection, csr: CsrSpec): Variable {
  const { machine, map } = inspection.debuggee;
  const { csrs } = machine.hart;
  return {
    name: csr.name,
    value: formatCsr(csr, csrs.read(csr.number), map),
    expression: csr.name,
    summary: csr.summary,
    watch: { kind: 'csr', csr },
    children:
      csr.fields.length > 0
        ? (): Variable[] => csr.fields.map((field) => fieldVariable(inspection, csr, field))
        : undefined,
    set: csr.writable === 0 ? undefined : (value): void => csrs.write(csr.number, value, 0),
  };
}

export function registerVariables(inspection: Inspection): Variable[] {
  return REGISTERS.map(({ number }) => registerVariable(inspection, number));
}

/** The CSRs of trap handling come first; the rest would push the other scopes out of sight. */
export function csrVariables(inspection: Inspection): Variable[] {
  const { csrs } = inspection.debuggee.machine.hart.isa;
  const others = (): Variable[] => csrs.slice(TRAP_CSRS.length).map((csr) => csrVariable(inspection, csr));
  return [
    ...csrs.slice(0, TRAP_CSRS.length).map((csr) => csrVariable(inspection, csr)),
    {
      name: 'others',
      value: inspection.debuggee.machine.hart.protection ? 'PMP, counters and constants' : 'counters and constants',
      children: others,
    },
  ];
}

export function machineVariables({ debuggee, viewpoint }: Inspection): Variable[] {
  const { machine, map } = debuggee;
  const { hart } = machine;
  const { pid } = ownerOf(debuggee, viewpoint).owner;
  const setMode = (value: Mode): void => {
    if (value !== Mode.User && value !== Mode.Machine) throw new UserError("The mode is 'user' (0) or 'machine' (3).");
    hart.mode = value;
  };
  const setPc = (value: number): void => {
    if (machine.code.slotAt(value) < 0) throw new UserError(`There is no instruction at ${hexWord(value)}.`);
    hart.pc = value | 0;
  };
  const valueNames = { [Mode.User]: modeName(Mode.User), [Mode.Machine]: modeName(Mode.Machine) };
  return [
    { name: 'mode', value: modeName(hart.mode), expression: 'mode', valueNames, set: setMode },
    {
      name: 'pc',
      value: formatCodeAddress(viewpoint.pc, map),
      expression: 'pc',
      set: viewpoint === hart ? setPc : undefined,
    },
    { name: 'cycles', value: String(hart.cycle), expression: 'cycles', summary: 'Cycles since reset' },
    {
      name: 'instructions',
      value: String(hart.instructions),
      expression: 'instructions',
      summary: 'Instructions begun since reset',
    },
    ...(pid === undefined
      ? []
      : [{ name: 'pid', value: String(pid), summary: "The kernel's own id for the process, as getpid gave it" }]),
  ];
}

/** The row that shows what a name stands for, unless that is just a number. */
export function namedVariable(inspection: Inspection, named: Named): Variable | undefined {
  if (named.kind === 'register') return registerVariable(inspection, named.number);
  if (named.kind === 'csr') return csrVariable(inspection, named.csr);
  if (named.kind === 'field') return fieldVariable(inspection, named.csr, named.field);
  return machineVariables(inspection).find(({ name }) => name === named.kind);
}
