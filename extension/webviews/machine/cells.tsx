import { type ComponentChildren, createContext, type JSX } from 'preact';
import { useContext } from 'preact/hooks';

/** What all cells share. A cell goes by the expression for its value. */
export interface Cells {
  readonly changed: ReadonlySet<string>;
  readonly selected?: string;
  readonly select: (expression: string) => void;
  readonly edit: () => void;
}

export const CellsContext = createContext<Cells>({
  changed: new Set(),
  select: () => undefined,
  edit: () => undefined,
});

interface CellProps {
  readonly expression: string;
  /** All that a screen reader says of it. */
  readonly spoken: string;
  readonly title?: string;
  readonly marks?: string;
  /** Whether the Tab key stops here while no cell of its grid is selected. */
  readonly isEntrance: boolean;
  readonly children: ComponentChildren;
}

export function Cell({ expression, spoken, title, marks = '', isEntrance, children }: CellProps): JSX.Element {
  const { changed, selected, select, edit } = useContext(CellsContext);
  const isChanged = changed.has(expression);
  return (
    <div
      role="gridcell"
      class={`cell ${marks}${isChanged ? ' changed' : ''}`}
      data-expression={expression}
      title={title}
      aria-label={`${spoken}${isChanged ? ', changed' : ''}`}
      aria-selected={selected === expression}
      tabIndex={selected === expression || isEntrance ? 0 : -1}
      onFocus={() => select(expression)}
      onDblClick={edit}
      onKeyDown={(event) => {
        if (event.key !== 'Enter' && event.key !== 'F2') return;
        event.preventDefault();
        edit();
      }}
    >
      {children}
    </div>
  );
}

const MOVES: Partial<Record<string, readonly [rows: number, columns: number]>> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

interface GridProps {
  readonly label: string;
  readonly name: string;
  /** Told when an arrow key leads past the first row or the last. */
  readonly onEdge?: (rows: number) => void;
  readonly children: ComponentChildren;
}

/** Rows of cells, in which the arrow keys move. */
export function Grid({ label, name, onEdge, children }: GridProps): JSX.Element {
  const move = (event: KeyboardEvent): void => {
    const step = MOVES[event.key];
    const rows = [...(event.currentTarget as HTMLElement).querySelectorAll('[role=row]')].map((row) => [
      ...row.querySelectorAll<HTMLElement>('.cell'),
    ]);
    const row = rows.findIndex((cells) => cells.includes(event.target as HTMLElement));
    if (!step || row < 0) return;
    event.preventDefault();
    const next = rows[row + step[0]] as HTMLElement[] | undefined;
    if (next) (next[rows[row].indexOf(event.target as HTMLElement) + step[1]] as HTMLElement | undefined)?.focus();
    else onEdge?.(step[0]);
  };
  return (
    <div role="grid" aria-label={label} class={name} onKeyDown={move}>
      {children}
    </div>
  );
}

interface ChoiceProps<Option> {
  readonly label: string;
  readonly options: readonly Option[];
  readonly value: Option;
  readonly onChoose: (option: Option) => void;
}

export function Choice<Option extends string>({ label, options, value, onChoose }: ChoiceProps<Option>): JSX.Element {
  return (
    <select
      aria-label={label}
      value={value}
      onChange={({ currentTarget }) => onChoose(options[currentTarget.selectedIndex])}
    >
      {options.map((option) => (
        <option key={option}>{option}</option>
      ))}
    </select>
  );
}
