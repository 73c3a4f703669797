import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { hex } from '../../../base/isa/numbers';
import type { MachineState } from '../../../debug-adapter/machine-view/state';
import { valuesOf } from './changes';
import type { FromMachine } from './messages';

interface Props {
  readonly state: MachineState;
  readonly selected?: string;
  readonly error?: string;
  readonly send: (message: FromMachine) => void;
}

/** What can be done with the selected register, CSR or word. */
export function Selection({ state, selected, error, send }: Props): JSX.Element {
  const [draft, setDraft] = useState<string | undefined>(undefined);
  const value = selected === undefined ? undefined : valuesOf(state).get(selected);
  const complaint = <span role="alert">{error}</span>;
  if (selected === undefined || value === undefined)
    return (
      <footer class="bar">
        {error === undefined ? (
          <span class="meaning">Click a value to change it, or to ask where it came from.</span>
        ) : (
          complaint
        )}
      </footer>
    );

  const address = selected.startsWith('[') ? Number(selected.slice(1, -1)) : undefined;
  const onKeyDown = ({ key }: KeyboardEvent): void => {
    if (key === 'Enter' && draft !== undefined) send({ kind: 'assign', expression: selected, value: draft });
    if (key === 'Enter' || key === 'Escape') document.querySelector<HTMLElement>('[aria-selected=true]')?.focus();
  };
  return (
    <footer class="bar">
      <label class="value">
        {selected} =
        <input
          id="new-value"
          class="value"
          value={draft ?? (selected === 'mode' ? state.mode : hex(value))}
          onFocus={({ currentTarget }) => {
            setDraft(currentTarget.value);
            currentTarget.select();
          }}
          onInput={({ currentTarget }) => setDraft(currentTarget.value)}
          onBlur={() => setDraft(undefined)}
          onKeyDown={onKeyDown}
        />
      </label>
      {error !== undefined && complaint}
      {error === undefined && !['pc', 'mode', 'zero'].includes(selected) && (
        <button onClick={() => send({ kind: 'why', expression: selected })}>Where did this value come from?</button>
      )}
      {error === undefined && address !== undefined && (
        <button aria-pressed={state.watched.includes(address)} onClick={() => send({ kind: 'watch', address })}>
          Break on write
        </button>
      )}
    </footer>
  );
}
