import type { Status } from '../../../debug-adapter/custom-protocol';
import { connect, html, svg } from '../page';
import { draw, GUTTER, MARK_SHAPES } from './draw';
import type { FromTimeline, ToTimeline } from './messages';
import './timeline.css';

const SHORTEST_SPAN = 20;
const DRAG_THRESHOLD = 4;

/** Where the present stands in the window when the view follows it. */
const PRESENT_AT = 0.9;

const editor = connect<ToTimeline, FromTimeline, { span: number }>(receive);
const canvas = svg('svg', {
  class: 'canvas',
  tabindex: 0,
  role: 'img',
  'aria-label': 'Which process ran when. Plus and minus zoom, and the arrow keys scroll.',
});
const note = html('p', { className: 'note' });

let status: Status | undefined;
let from = 0;
let span = editor.getState()?.span ?? 4000;
/** One query is under way at a time; whatever changes meanwhile is covered by the next. */
let query: 'none' | 'sent' | 'outdated' = 'none';

const plotWidth = (): number => Math.max(1, canvas.clientWidth - GUTTER);
const cycleAt = (clientX: number): number =>
  from + (span * (clientX - canvas.getBoundingClientRect().left - GUTTER)) / plotWidth();

function refresh(): void {
  document.body.classList.toggle('idle', !status);
  note.textContent = status
    ? 'Click to go to a cycle. Scroll to zoom, drag to move.'
    : 'Start debugging to see which process runs when.';
  if (!status) return;
  from = Math.max(0, Math.min(from, status.end - span / 10));
  if (query === 'none') editor.postMessage({ kind: 'query', from, to: from + span, columns: plotWidth() });
  query = query === 'none' ? 'sent' : 'outdated';
}

function receive(message: ToTimeline): void {
  if (message.kind === 'status') {
    status = message.status;
    const isOutOfSight = status && (status.cycle < from || status.cycle > from + span);
    if (status && (status.running || isOutOfSight)) from = status.cycle - PRESENT_AT * span;
    return refresh();
  }
  if (message.window && status) draw(canvas, message.window, canvas.clientWidth, status.cycle);
  const isOutdated = query === 'outdated';
  query = 'none';
  if (isOutdated) refresh();
}

/** `anchor` is the cycle that stays where it is. */
function zoom(factor: number, anchor = Math.min(Math.max(status?.cycle ?? 0, from), from + span)): void {
  const wanted = Math.min(Math.max(span * factor, SHORTEST_SPAN), Math.max(4000, 2 * (status?.end ?? 0)));
  from = anchor - ((anchor - from) * wanted) / span;
  span = wanted;
  editor.setState({ span });
  refresh();
}

function scroll(cycles: number): void {
  from += cycles;
  refresh();
}

function showWholeRun(): void {
  [from, span] = [0, Math.max(SHORTEST_SPAN, 1.02 * (status?.end ?? 0))];
  refresh();
}

canvas.addEventListener(
  'wheel',
  (event) => {
    event.preventDefault();
    if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) scroll((event.deltaX * span) / plotWidth());
    else
      zoom(
        2 ** (Math.sign(event.deltaY) * Math.min(Math.abs(event.deltaY) / 200, 1)),
        Math.max(from, cycleAt(event.clientX)),
      );
  },
  { passive: false },
);

canvas.addEventListener('pointerdown', (down) => {
  if (down.button !== 0) return;
  const mark = (down.target as SVGElement).dataset.cycle;
  let lastX: number | undefined;
  canvas.setPointerCapture(down.pointerId);
  canvas.onpointermove = ({ clientX }): void => {
    if (lastX === undefined && Math.abs(clientX - down.clientX) < DRAG_THRESHOLD) return;
    scroll(cycleAt(lastX ?? down.clientX) - cycleAt(clientX));
    lastX = clientX;
  };
  canvas.onpointerup = (): void => {
    canvas.onpointermove = canvas.onpointerup = null;
    const cycle = mark === undefined ? cycleAt(down.clientX) : Number(mark);
    if (lastX === undefined && cycle >= from) editor.postMessage({ kind: 'travel', cycle });
  };
});

canvas.addEventListener('keydown', ({ key }) => {
  if (key === '+' || key === '=') zoom(0.5);
  else if (key === '-') zoom(2);
  else if (key === 'ArrowLeft' || key === 'ArrowRight') scroll(((key === 'ArrowLeft' ? -1 : 1) * span) / 4);
});

const button = (textContent: string, onclick: () => void): HTMLElement => html('button', { textContent, onclick });
const legend = Object.entries(MARK_SHAPES).map(([kind, d]) =>
  html(
    'span',
    { className: 'legend' },
    svg('svg', { viewBox: '-5 -10 10 11', width: 10, height: 11 }, svg('path', { class: `mark ${kind}`, d })),
    new Text(kind),
  ),
);
const buttons = [
  button('Zoom in', () => zoom(0.5)),
  button('Zoom out', () => zoom(2)),
  button('Whole run', showWholeRun),
];
document.body.append(html('header', {}, ...buttons, ...legend, note), canvas);
window.addEventListener('resize', refresh);
editor.postMessage({ kind: 'ready' });
