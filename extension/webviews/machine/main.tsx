import { type JSX, render } from 'preact';
import { grouped } from '../../../base/support/wording';
import type { MachineState } from '../../../debug-adapter/machine-view/state';
import { connect } from '../page';
import { Cell, CellsContext, Choice, Grid } from './cells';
import { changesBetween } from './changes';
import { Devices, Pixels } from './devices';
import { digitsOf, REGISTER_FORMATS } from './formats';
import { Memory, type MemoryWindow } from './memory';
import type { FromMachine, ToMachine } from './messages';
import { Csrs, Interrupts, Registers } from './processor';
import { Selection } from './selection';
import './machine.css';

/** A picture moves faster than the numbers, which come with the status bar's news. */
const FRAME_MS = 40;

interface Choices {
  readonly format: (typeof REGISTER_FORMATS)[number];
  readonly memory: MemoryWindow;
  /** That of the board which `memory` was chosen on. */
  readonly home?: number;
}

const editor = connect<ToMachine, FromMachine, Choices>(receive);
let choices: Choices = editor.getState() ?? {
  format: 'hex',
  memory: { address: 0, isFollowing: false, rows: 8, columns: 4, format: 'words' },
};
let state: MachineState | undefined;
let changed: ReadonlySet<string> = new Set();
let selected: string | undefined;
let error: string | undefined;
let wantsKeyboard = false;
/** One query is under way at a time; whatever changes meanwhile is covered by the next. */
let query: 'none' | 'sent' | 'outdated' = 'none';
let nextFrame: number | undefined;

function ask(): void {
  const { address, expression, rows, columns } = choices.memory;
  if (query === 'none') editor.postMessage({ kind: 'query', query: { address, expression, words: rows * columns } });
  query = query === 'none' ? 'sent' : 'outdated';
}

function choose(change: Partial<Choices>): void {
  choices = { ...choices, ...change };
  editor.setState(choices);
  error = undefined;
  ask();
}

function send(message: FromMachine): void {
  error = undefined;
  editor.postMessage(message);
}

function take(next: MachineState | undefined): void {
  if (next && (next.cycle !== state?.cycle || next.isWaiting !== state.isWaiting || next.motion !== state.motion))
    changed = changesBetween(state, next);
  state = next;
  const isOutdated = query === 'outdated';
  query = 'none';
  clearTimeout(nextFrame);
  if (isOutdated) return ask();
  if (!next) return;
  const { memory } = choices;
  const { home } = next.memory;
  if (home !== (choices.home ?? 0)) return choose({ home, memory: { ...memory, address: home } });
  error ??= next.memory.error;
  choices = {
    ...choices,
    memory: { ...memory, address: next.memory.address, expression: memory.isFollowing ? memory.expression : undefined },
  };
  if (next.pixels && next.motion === 'running') nextFrame = setTimeout(ask, FRAME_MS);
}

function receive(message: ToMachine): void {
  if (message.kind === 'poke') return ask();
  if (message.kind === 'state') take(message.state);
  else if (message.kind === 'error') error = message.message;
  else wantsKeyboard = true;
  draw();
}

function Machine({ state: shown }: { state: MachineState }): JSX.Element {
  const type = (text: string): void => send({ kind: 'key', text });
  const select = (expression: string): void => {
    [selected, error] = [expression, expression === selected ? error : undefined];
    draw();
  };
  const edit = (): void => document.getElementById('new-value')?.focus();
  return (
    <CellsContext.Provider value={{ changed, selected, select, edit }}>
      <header class="bar">
        <h2 title={`Cycle ${grouped(shown.cycle)}. ${shown.board.why}`}>
          {shown.owner}
          {shown.isWaiting && ', as it was left'}
        </h2>
        <Grid label="Mode and program counter" name="pc">
          <div role="row">
            <Cell expression="mode" spoken={`${shown.mode} mode`} marks="mode" isEntrance>
              <span class={`chip ${shown.mode}`}>{shown.mode} mode</span>
            </Cell>
            <Cell expression="pc" spoken={`pc, ${digitsOf(shown.pc)}, ${shown.place}`} isEntrance={false}>
              <span class="name">pc</span>
              <span class="value">{digitsOf(shown.pc)}</span>
              <span class="meaning">{shown.place}</span>
            </Cell>
          </div>
        </Grid>
        <Choice
          label="Show registers as"
          options={REGISTER_FORMATS}
          value={choices.format}
          onChoose={(format) => choose({ format })}
        />
      </header>
      <Registers state={shown} format={choices.format} />
      {shown.csrs.length > 0 && <Csrs state={shown} />}
      {shown.interrupts.length > 0 && <Interrupts paths={shown.interrupts} />}
      <div class="lower">
        {shown.pixels && <Pixels pixels={shown.pixels} type={type} />}
        <div class="rest">
          <Memory
            state={shown}
            window={choices.memory}
            change={(change) => choose({ memory: { ...choices.memory, ...change } })}
          />
          <Devices state={shown} type={type} />
        </div>
      </div>
      <Selection state={shown} selected={selected} error={error} send={send} />
    </CellsContext.Provider>
  );
}

function draw(): void {
  render(
    state ? (
      <Machine state={state} />
    ) : (
      <p class="meaning">Press F5 in a config or a kernel to see its machine here.</p>
    ),
    document.body,
  );
  const keyboard = wantsKeyboard ? document.querySelector<HTMLElement>('.keyboard') : null;
  keyboard?.focus();
  wantsKeyboard &&= !keyboard;
}

draw();
ask();
