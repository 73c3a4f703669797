import type { TimelineMark } from '../../../analysis/timeline/timeline-window';
import type { Status } from '../../../debug-adapter/protocol/custom-protocol';
import { connect, html, svg } from '../page';
import { draw, GUTTER, MARK_SHAPES } from './draw';
import type { FromTimeline, ToTimeline } from './messages';
import './timeline.css';

const SHORTEST_SPAN = 20;
const DRAG_THRESHOLD = 4;

/** Where the present stands in the window when the view follows it. */
const PRESENT_AT = 0.9;

const FIRST_SPAN = 4000;

const editor = connect<ToTimeline, FromTimeline, { span: number; run?: number }>(receive);
const canvas = svg('svg', {
  class: 'canvas',
  tabindex: 0,
  role: 'application',
  'aria-label':
    'Which process ran when. Plus and minus zoom, and left and right scroll. Comma and full stop travel to the trap or key before and after, and Home and End to the ends of the run.',
});
const lanes = html('main', {}, canvas);
const note = html('p', { className: 'note' });

let status: Status | undefined;
let from = 0;
let shownCycle = -1;
let { span, run } = editor.getState() ?? { span: FIRST_SPAN };
let marks: readonly TimelineMark[] = [];
/** One query is under way at a time; whatever changes meanwhile is covered by the next. */
let query: 'none' | 'sent' | 'outdated' = 'none';

const plotWidth = (): number => Math.max(1, canvas.clientWidth - GUTTER);
const cycleAt = (clientX: number): number =>
  from + (span * (clientX - canvas.getBoundingClientRect().left - GUTTER)) / plotWidth();

function refresh(): void {
  document.body.classList.toggle('idle', !status);
  note.textContent = status
    ? 'Click, or press , and . to travel. Scroll to zoom.'
    : 'Start debugging to see which process runs when.';
  if (!status) return;
  from = Math.max(0, Math.min(from, status.end - span / 10));
  if (query === 'none') editor.postMessage({ kind: 'query', from, to: from + span, columns: plotWidth() });
  query = query === 'none' ? 'sent' : 'outdated';
}

function receive(message: ToTimeline): void {
  if (message.kind === 'status') {
    status = message.status;
    if (status && status.run !== run) [from, span, run] = [0, FIRST_SPAN, status.run];
    const isOutOfSight = status && (status.cycle < from || status.cycle > from + span);
    if (status && (status.running || isOutOfSight)) from = status.cycle - PRESENT_AT * span;
    return refresh();
  }
  if (message.window && status) {
    marks = message.window.marks;
    draw(canvas, message.window, canvas.clientWidth, lanes.clientHeight, status.cycle);
    if (status.cycle !== shownCycle) canvas.querySelector('.current')?.scrollIntoView({ block: 'nearest' });
    shownCycle = status.cycle;
  }
  const isOutdated = query === 'outdated';
  query = 'none';
  if (isOutdated) refresh();
}

/** `anchor` is the cycle that stays where it is. */
function zoom(factor: number, anchor = Math.min(Math.max(status?.cycle ?? 0, from), from + span)): void {
  const wanted = Math.min(Math.max(span * factor, SHORTEST_SPAN), Math.max(FIRST_SPAN, 2 * (status?.end ?? 0)));
  from = anchor - ((anchor - from) * wanted) / span;
  span = wanted;
  editor.setState({ span, run });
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
    // Over the names, the wheel scrolls the lanes.
    if (event.offsetX < GUTTER) return;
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
    if (lastX === undefined && cycle >= from) travel(cycle);
  };
});

const travel = (cycle: number): void => editor.postMessage({ kind: 'travel', cycle });

/** To the nearest mark in that direction, or else by most of the window. */
function travelBy(direction: -1 | 1): void {
  const present = status?.cycle ?? 0;
  const distances = marks.map(({ cycle }) => direction * (cycle - present)).filter((distance) => distance > 0);
  travel(Math.max(0, present + direction * Math.min(span / 2, ...distances)));
}

canvas.addEventListener('keydown', ({ key }) => {
  if (key === ',' || key === '.') travelBy(key === ',' ? -1 : 1);
  else if (key === 'Home' || key === 'End') travel(key === 'Home' ? 0 : (status?.end ?? 0));
  else if (key === '+' || key === '=') zoom(0.5);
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
const wanted = html('input', { placeholder: 'Go to cycle', ariaLabel: 'The cycle to travel to', size: 11 });
wanted.onkeydown = ({ key }): void => {
  const digits = wanted.value.replace(/[,_\s]/g, '');
  if (key === 'Enter' && /^\d+$/.test(digits)) travel(Number(digits));
};
document.body.append(html('header', {}, ...buttons, wanted, ...legend, note), lanes);
window.addEventListener('resize', refresh);
editor.postMessage({ kind: 'ready' });
