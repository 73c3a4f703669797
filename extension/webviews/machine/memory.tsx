import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { MachineState } from '../../../debug-adapter/machine-view/state';
import { Cell, Choice, Grid } from './cells';
import { wordAt } from './changes';
import { digitsOf, type Format, formatted, MEMORY_FORMATS } from './formats';

/** As in the style sheet. */
const ROW_HEIGHT = 24;
/** Of eight in a row. Four may be a quarter narrower, and cut their labels short. */
const NARROWEST_CELL = 92;
const ADDRESS_WIDTH = 64;

/** The part of memory that is shown. An expression is gone to once, unless it is followed. */
export interface MemoryWindow {
  readonly address: number;
  readonly expression?: string;
  readonly isFollowing: boolean;
  readonly rows: number;
  readonly columns: number;
  readonly format: Format;
}

interface Props {
  readonly state: MachineState;
  readonly window: MemoryWindow;
  readonly change: (change: Partial<MemoryWindow>) => void;
}

export function Memory({ state: { memory, watched }, window, change }: Props): JSX.Element {
  const { rows, columns, format, isFollowing } = window;
  const [text, setText] = useState(window.expression ?? '');
  const area = useRef<HTMLDivElement>(null);
  const wheeled = useRef(0);
  useEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => {
      const fitting = (contentRect.width - ADDRESS_WIDTH) / NARROWEST_CELL;
      change({
        rows: Math.max(1, Math.floor(contentRect.height / ROW_HEIGHT)),
        columns: fitting >= 8 ? 8 : fitting >= 3 ? 4 : 2,
      });
    });
    if (area.current) observer.observe(area.current);
    return (): void => observer.disconnect();
  }, []);

  /** In steps of 16 bytes, at which rows begin. */
  const scroll = (by: number): void =>
    change({
      address: (window.address + by * Math.max(16, 4 * columns)) >>> 0,
      expression: undefined,
      isFollowing: false,
    });
  const onWheel = (event: WheelEvent): void => {
    event.preventDefault();
    wheeled.current += event.deltaY / (2 * ROW_HEIGHT);
    const whole = Math.trunc(wheeled.current);
    wheeled.current -= whole;
    if (whole !== 0) scroll(whole);
  };
  const cell = (index: number): JSX.Element => {
    const [address, value, label] = [(memory.address + 4 * index) >>> 0, memory.words[index], memory.labels[index]];
    const isWatched = watched.includes(address);
    const marks = [
      value === 0 && 'zero',
      isWatched && 'watched',
      memory.target !== undefined && memory.target >>> 2 === address >>> 2 && 'target',
    ];
    const shown = formatted(value, format);
    return (
      <Cell
        key={index}
        expression={wordAt(address)}
        spoken={[wordAt(address), label, shown, isWatched && 'has a breakpoint'].filter(Boolean).join(', ')}
        title={label}
        marks={marks.filter(Boolean).join(' ')}
        isEntrance={index === 0}
      >
        <span class="value">{shown}</span>
        <span class="label">{label}</span>
      </Cell>
    );
  };
  const expression = text.trim() || undefined;
  return (
    <section class="memory" aria-label="Memory">
      <div class="bar">
        <h2>Memory</h2>
        <input
          aria-label="Go to an address or expression"
          placeholder="Go to 0x100, sp, a label…"
          value={text}
          onInput={({ currentTarget }) => setText(currentTarget.value)}
          onKeyDown={({ key }) => key === 'Enter' && change({ expression })}
        />
        <label>
          <input
            type="checkbox"
            checked={isFollowing}
            onChange={({ currentTarget }) => change({ isFollowing: currentTarget.checked, expression })}
          />
          follow
        </label>
        <Choice
          label="Show memory as"
          options={MEMORY_FORMATS}
          value={format as (typeof MEMORY_FORMATS)[number]}
          onChoose={(chosen) => change({ format: chosen })}
        />
      </div>
      <div
        ref={area}
        class="words"
        onWheel={onWheel}
        onKeyDown={({ key }) => key.startsWith('Page') && scroll(key === 'PageUp' ? -rows : rows)}
      >
        <Grid label="Words of memory" name="grid" onEdge={scroll}>
          {Array.from({ length: Math.min(rows, Math.floor(memory.words.length / columns)) }, (_, row) => (
            <div role="row" key={row}>
              <span role="rowheader" class="address">
                {digitsOf(memory.address + 4 * columns * row)}
              </span>
              {Array.from({ length: columns }, (_, column) => cell(row * columns + column))}
            </div>
          ))}
        </Grid>
      </div>
    </section>
  );
}
