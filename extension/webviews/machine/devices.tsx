import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { SCREEN_SIDE } from '../../../base/board/course-board';
import { hexWord } from '../../../base/isa/numbers';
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

export function Devices({ state: { timer, keys, display }, type }: { state: MachineState; type: Typist }): JSX.Element {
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
    </section>
  );
}

export function Pixels({
  pixels: { address, screen },
  type,
}: {
  pixels: NonNullable<MachineState['pixels']>;
  type: Typist;
}): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [pointedAt, point] = useState<number | undefined>(undefined);
  const [hasFocus, setFocus] = useState(false);
  useEffect(() => {
    const image = new ImageData(SCREEN_SIDE, SCREEN_SIDE);
    screen.forEach((colour, pixel) =>
      image.data.set([colour >> 16, (colour >> 8) & 0xff, colour & 0xff, 0xff], 4 * pixel),
    );
    canvas.current?.getContext('2d')?.putImageData(image, 0, 0);
  }, [screen]);
  const onPointerMove = ({ offsetX, offsetY }: PointerEvent): void => {
    const cell = (offset: number): number =>
      Math.min(SCREEN_SIDE - 1, Math.max(0, Math.floor((offset * SCREEN_SIDE) / (canvas.current?.clientWidth ?? 1))));
    point(cell(offsetY) * SCREEN_SIDE + cell(offsetX));
  };
  const hint = hasFocus ? 'Keys go to the machine.' : 'Click to type on its keyboard.';
  return (
    <figure>
      <canvas
        ref={canvas}
        class="keyboard"
        width={SCREEN_SIDE}
        height={SCREEN_SIDE}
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
          : `(${pointedAt % SCREEN_SIDE}, ${Math.floor(pointedAt / SCREEN_SIDE)}) ${hexWord(address + 4 * pointedAt)} = ${hexWord(screen[pointedAt])}`}
      </figcaption>
    </figure>
  );
}
