import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { hexWord } from '../../../base/isa/numbers';
import { coloursIn } from '../../../debug-adapter/machine-view/picture';
import type { MachineState } from '../../../debug-adapter/machine-view/state';

const NAMED_KEYS = new Map(Object.entries({ Enter: '\n', Backspace: '\b', Escape: '\x1b', Delete: '\x7f' }));
/** Without a kernel's CSRs and interrupts there is room for more. */
const DISPLAY_LINES = { withKernel: 2, without: 8 };

type Typist = (text: string) => void;

const typingWith =
  (type: Typist) =>
  (event: KeyboardEvent): void => {
    const text = NAMED_KEYS.get(event.key) ?? ([...event.key].length === 1 ? event.key : undefined);
    // Shortcuts stay the editor's. AltGr reports Ctrl and Alt together.
    if (text === undefined || event.metaKey || (event.ctrlKey && !event.altKey)) return;
    event.preventDefault();
    type(text);
  };

export function Devices({
  state: { timer, keys, display, board },
  type,
}: {
  state: MachineState;
  type: Typist;
}): JSX.Element {
  const lastLines = display
    .replace(/\n$/, '')
    .split('\n')
    .slice(-(timer === undefined ? DISPLAY_LINES.without : DISPLAY_LINES.withKernel))
    .map((line) => line.slice(-200));
  return (
    <section class="devices" aria-label="Devices">
      <div
        class="keyboard terminal"
        role="application"
        tabIndex={0}
        onKeyDown={typingWith(type)}
        aria-label={`The machine's display, and while it has the focus its keyboard: ${lastLines.join(' ')}`}
      >
        {display === '' ? (
          <span class="meaning">Empty. Click here to type.</span>
        ) : (
          lastLines.map((line, index) => (
            <div key={index}>
              <span>{line}</span>
            </div>
          ))
        )}
      </div>
      <dl>
        {timer !== undefined && <dt>timer</dt>}
        {timer !== undefined && <dd>{timer}</dd>}
        <dt>keys</dt>
        <dd class={keys ? 'value' : ''}>{keys || 'none waiting'}</dd>
      </dl>
      {board.isTold && <p class="choice meaning">{board.why}</p>}
    </section>
  );
}

export function Pixels({ pixels, type }: { pixels: NonNullable<MachineState['pixels']>; type: Typist }): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [pointedAt, point] = useState<number | undefined>(undefined);
  const [hasFocus, setFocus] = useState(false);
  const { address, columns, rows, aspect } = pixels;
  const screen = useMemo(() => coloursIn(pixels), [pixels]);
  useLayoutEffect(() => {
    const image = new ImageData(columns, rows);
    const view = new DataView(image.data.buffer);
    screen.forEach((colour, pixel) => view.setInt32(4 * pixel, (colour << 8) | 0xff));
    canvas.current?.getContext('2d')?.putImageData(image, 0, 0);
  }, [screen, columns, rows]);
  const onPointerMove = ({ offsetX, offsetY }: PointerEvent): void => {
    const cell = (offset: number, cells: number, size = 1): number =>
      Math.min(cells - 1, Math.max(0, Math.floor((offset * cells) / size)));
    point(
      cell(offsetY, rows, canvas.current?.clientHeight) * columns + cell(offsetX, columns, canvas.current?.clientWidth),
    );
  };
  const hint = hasFocus ? 'Keys go to the machine.' : 'Click to type on its keyboard.';
  return (
    <figure>
      <canvas
        ref={canvas}
        class="keyboard"
        width={columns}
        height={rows}
        style={{ '--aspect': aspect }}
        tabIndex={0}
        role="application"
        aria-label="The machine's pixel display. While it has the focus, it is the keyboard."
        onKeyDown={typingWith(type)}
        onPointerMove={onPointerMove}
        onPointerLeave={() => point(undefined)}
        onFocus={() => setFocus(true)}
        onBlur={() => setFocus(false)}
      />
      <figcaption>
        {pointedAt === undefined
          ? hint
          : `(${pointedAt % columns}, ${Math.floor(pointedAt / columns)}) ${hexWord(address + 4 * pointedAt)} = ${hexWord(screen.at(pointedAt) ?? 0)}`}
      </figcaption>
    </figure>
  );
}
