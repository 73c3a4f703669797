import type { JSX } from 'preact';
import { REGISTERS } from '../../../base/isa/registers';
import type { CsrState, InterruptPath, MachineState } from '../../../debug-adapter/machine-view/state';
import { Cell, Grid } from './cells';
import { digitsOf, type Format, formatted } from './formats';

const ROWS = 8;
/** They leave the memory one more row, where the view has its full width and the board has no `mtval`. */
const WIDE_CSR_ROWS = [
  ['mstatus', 'mcause'],
  ['mtvec', 'mepc'],
  ['mie', 'mip', 'mscratch'],
];
const FULL_WIDTH = 490;

const CSR_ROWS = [
  ['mstatus', 'mscratch'],
  ['mie', 'mip'],
  ['mtvec', 'mepc'],
  ['mcause', 'mtval'],
];

export function Registers({ state, format }: { state: MachineState; format: Format }): JSX.Element {
  const cell = ({ number, name, role }: (typeof REGISTERS)[number]): JSX.Element => {
    const value = state.registers[number];
    const text = formatted(value, format);
    return (
      <Cell
        key={name}
        expression={name}
        spoken={`${name}, ${text}`}
        title={`x${number}: ${role}`}
        marks={value === 0 ? 'zero' : ''}
        isEntrance={number === 0}
      >
        <span class="name">{name}</span>
        <span class="value">{text}</span>
      </Cell>
    );
  };
  return (
    <Grid label="Registers" name="registers">
      {Array.from({ length: ROWS }, (_, row) => (
        <div role="row" key={row}>
          {REGISTERS.filter(({ number }) => number % ROWS === row).map(cell)}
        </div>
      ))}
    </Grid>
  );
}

function Csr({ csr: { name, value, summary, bits, meaning } }: { csr: CsrState }): JSX.Element {
  const spokenBits = bits.map((bit) => (bit.name.includes(' ') ? bit.name : `${bit.name} ${Number(bit.isSet)}`));
  return (
    <Cell
      expression={name}
      spoken={[name, digitsOf(value), meaning, ...spokenBits].filter(Boolean).join(', ')}
      title={summary}
      isEntrance={name === 'mstatus'}
    >
      <span class="name">{name}</span>
      {bits.length === 0 && <span class="value">{digitsOf(value)}</span>}
      {bits.map((bit, index) => (
        <span key={index} class={bit.isSet ? 'chip open' : 'chip shut'} title={bit.summary}>
          {spokenBits[index]}
        </span>
      ))}
      <span class="meaning">{meaning}</span>
    </Cell>
  );
}

export function Csrs({ state }: { state: MachineState }): JSX.Element {
  return (
    <Grid label="Control and status registers" name="csrs">
      {(innerWidth < FULL_WIDTH || state.csrs.some(({ name }) => name === 'mtval') ? CSR_ROWS : WIDE_CSR_ROWS).map(
        (names) => (
          <div role="row" key={names[0]}>
            {names
              .flatMap((name) => state.csrs.filter((csr) => csr.name === name))
              .map((csr) => (
                <Csr key={csr.name} csr={csr} />
              ))}
          </div>
        ),
      )}
    </Grid>
  );
}

export function Interrupts({ paths }: { paths: readonly InterruptPath[] }): JSX.Element {
  return (
    <ul class="interrupts" aria-label="The way of each interrupt, from its device to the processor">
      {paths.map(({ name, stages, status }) => (
        <li key={name} title={status}>
          <span class="name">{name}</span>
          <span class="stages" aria-hidden="true">
            {stages.map((stage) => (
              <span key={stage.name} class={`chip ${stage.state}`}>
                {stage.state === 'blocking' && '✕ '}
                {stage.name}
              </span>
            ))}
          </span>
          <span class="meaning">{status}</span>
        </li>
      ))}
    </ul>
  );
}
