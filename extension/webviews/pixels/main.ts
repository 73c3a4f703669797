import { SCREEN_SIDE } from '../../../base/board/course-board';
import { hexWord } from '../../../base/isa/numbers';
import type { Pixels } from '../../../debug-adapter/custom-protocol';
import { connect, html } from '../page';
import type { FromPixels, ToPixels } from './messages';
import './pixels.css';

const NAMED_KEYS = new Map(Object.entries({ Enter: '\n', Backspace: '\b', Escape: '\x1b', Delete: '\x7f' }));

const canvas = html('canvas', {
  width: SCREEN_SIDE,
  height: SCREEN_SIDE,
  tabIndex: 0,
  ariaLabel: "The machine's pixel display. While it has the focus, it is the keyboard.",
});
const caption = html('p');
const editor = connect<ToPixels, FromPixels>(show);
let pixels: Pixels | undefined;
let pointedAt: number | undefined;

function describe(): void {
  if (!pixels || pointedAt === undefined) {
    caption.textContent = !pixels
      ? 'Debug a 2025 or 2026 config to see its pixels.'
      : document.activeElement === canvas
        ? 'Keys go to the machine.'
        : 'Click to type on its keyboard.';
    return;
  }
  const [column, row] = [pointedAt % SCREEN_SIDE, Math.floor(pointedAt / SCREEN_SIDE)];
  caption.textContent = `(${column}, ${row}) ${hexWord(pixels.address + 4 * pointedAt)} = ${hexWord(pixels.words[pointedAt])}`;
}

function show(message: ToPixels): void {
  pixels = message.pixels;
  canvas.hidden = !pixels;
  const image = new ImageData(SCREEN_SIDE, SCREEN_SIDE);
  pixels?.screen.forEach((colour, pixel) =>
    image.data.set([colour >> 16, (colour >> 8) & 0xff, colour & 0xff, 0xff], 4 * pixel),
  );
  canvas.getContext('2d')?.putImageData(image, 0, 0);
  describe();
}

canvas.onpointermove = ({ offsetX, offsetY }): void => {
  const cell = (offset: number, size: number): number =>
    Math.min(SCREEN_SIDE - 1, Math.max(0, Math.floor((offset * SCREEN_SIDE) / size)));
  pointedAt = cell(offsetY, canvas.clientHeight) * SCREEN_SIDE + cell(offsetX, canvas.clientWidth);
  describe();
};
canvas.onpointerleave = (): void => {
  pointedAt = undefined;
  describe();
};
canvas.onfocus = canvas.onblur = describe;
canvas.onkeydown = (event): void => {
  const text = NAMED_KEYS.get(event.key) ?? ([...event.key].length === 1 ? event.key : undefined);
  // Shortcuts stay the editor's. AltGr reports Ctrl and Alt together.
  if (text === undefined || event.metaKey || (event.ctrlKey && !event.altKey)) return;
  event.preventDefault();
  editor.postMessage({ kind: 'key', text });
};

document.body.append(canvas, caption);
show({});
editor.postMessage({ kind: 'ready' });
