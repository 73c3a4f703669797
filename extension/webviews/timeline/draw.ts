import type { TimelineBar, TimelineMark, TimelineWindow } from '../../../analysis/timeline/timeline-window';
import { count, grouped } from '../../../base/support/wording';
import { svg } from '../page';

/** The lanes' names stand left of this. */
export const GUTTER = 160;

const AXIS_HEIGHT = 20;
const MARKS_HEIGHT = 22;
const LANE_HEIGHTS = { least: 13, most: 24 };
const COLOURS = 5;
const DIGIT_WIDTH = 7;

/** Each kind has its own shape, so that colour is not needed to tell them apart. */
export const MARK_SHAPES: Record<TimelineMark['kind'], string> = {
  timer: 'M-4,-8 h8 l-4,8 z',
  external: 'M0,-9 l4,4.5 l-4,4.5 l-4,-4.5 z',
  ecall: 'M-3,-7 h6 v6 h-6 z',
  fault: 'M-4,-7 l1,-1 l3,3 l3,-3 l1,1 l-3,3 l3,3 l-1,1 l-3,-3 l-3,3 l-1,-1 l3,-3 z',
  key: 'M-3.5,-4 a3.5,3.5 0 1 0 7,0 a3.5,3.5 0 1 0 -7,0',
};

class Drawing {
  private readonly laneHeight: number;

  constructor(
    private readonly window: TimelineWindow,
    private readonly width: number,
    room: number,
  ) {
    const each = Math.floor((room - AXIS_HEIGHT - MARKS_HEIGHT) / window.lanes.length);
    this.laneHeight = Math.min(LANE_HEIGHTS.most, Math.max(LANE_HEIGHTS.least, each));
  }

  get height(): number {
    return this.laneTop(this.window.lanes.length);
  }

  x(cycle: number): number {
    const { from, to } = this.window;
    return GUTTER + ((this.width - GUTTER) * (Math.min(Math.max(cycle, from), to) - from)) / (to - from);
  }

  axis(): SVGElement[] {
    const { from, to } = this.window;
    const least = ((to - from) * (50 + DIGIT_WIDTH * grouped(Math.round(to)).length)) / (this.width - GUTTER);
    const step = Math.max(
      1,
      [1, 2, 5, 10].map((factor) => factor * 10 ** Math.floor(Math.log10(least))).find((size) => size >= least) ??
        least,
    );
    const elements: SVGElement[] = [svg('text', { class: 'tick', x: 4, y: 13 }, 'cycle')];
    for (let cycle = Math.ceil(from / step) * step; cycle <= to; cycle += step) {
      const x = this.x(cycle);
      elements.push(
        svg('line', { class: 'grid', x1: x, x2: x, y1: 4, y2: this.height }),
        svg('text', { class: 'tick', x: x + 4, y: 13 }, grouped(cycle)),
      );
    }
    return elements;
  }

  names(): SVGElement[] {
    const { lanes, current, bars, isExact } = this.window;
    const timeOf = (list: readonly TimelineBar[]): number =>
      list.reduce((sum, { start, end, share = 1 }) => sum + (end - start) * share, 0);
    return lanes.flatMap(({ id, name }, row) => {
      const y = this.textLine(row);
      const percent = `${Math.round((100 * timeOf(bars.filter(({ lane }) => lane === id))) / Math.max(1, timeOf(bars)))}%`;
      return [
        svg(
          'text',
          { class: id === current ? 'name current' : 'name', x: 4, y },
          name.length > 19 ? `${name.slice(0, 9)}…${name.slice(-9)}` : name,
          svg('title', {}, name),
        ),
        ...(isExact ? [] : [svg('text', { class: 'share', x: GUTTER - 4, y }, percent)]),
      ];
    });
  }

  /** A turn is labelled with its whole length; a stay outside any finished turn with its own. */
  bars(): SVGElement[] {
    const { bars, turns, isExact } = this.window;
    const isInTurn = (bar: TimelineBar): boolean =>
      turns.some(({ lane, start, end }) => lane === bar.lane && start <= bar.start && bar.end <= end);
    return [
      ...turns.flatMap((turn) => this.box(turn, 'turn')),
      ...bars.flatMap((bar) => this.box(bar, 'stay')),
      ...turns.flatMap((turn) => this.length(turn)),
      ...bars.flatMap((bar) => (isExact && this.length(bar).length > 0 && !isInTurn(bar) ? this.length(bar) : [])),
    ];
  }

  marks(): SVGElement[] {
    const y = AXIS_HEIGHT + MARKS_HEIGHT - 1;
    const { marks, from, to } = this.window;
    return marks
      .filter(({ cycle }) => from <= cycle && cycle <= to)
      .map(({ kind, cycle, label }) => {
        const transform = `translate(${this.x(cycle)},${kind === 'key' ? y - 11 : y})`;
        const title = svg('title', {}, `${kind === 'key' ? 'key ' : ''}${label} in cycle ${grouped(cycle)}`);
        return svg('path', { class: `mark ${kind}`, d: MARK_SHAPES[kind], transform, 'data-cycle': cycle }, title);
      });
  }

  private laneTop(row: number): number {
    return AXIS_HEIGHT + MARKS_HEIGHT + row * this.laneHeight;
  }

  private textLine(row: number): number {
    return this.laneTop(row) + this.laneHeight / 2 + 4;
  }

  private rowOf({ lane }: TimelineBar): number {
    return this.window.lanes.findIndex(({ id }) => id === lane);
  }

  private box(bar: TimelineBar, kind: 'turn' | 'stay'): SVGElement[] {
    const { lane, start, end, share = 1 } = bar;
    const gap = Math.floor(this.laneHeight / 8);
    const height = Math.max(1, share * (this.laneHeight - 2 * gap));
    const row = this.rowOf(bar);
    if (row < 0 || end <= this.window.from || start >= this.window.to) return [];
    const colour = lane === 0 ? 'kernel' : `colour-${(lane - 1) % COLOURS}`;
    const { name } = this.window.lanes[row];
    const detail = this.window.isExact
      ? `${count(end - start, 'cycle')}, from ${grouped(start)} to ${grouped(end)}`
      : `about ${Math.round(100 * share)}% of the time here; zoom in to see its turns`;
    const place = {
      x: this.x(start),
      y: this.laneTop(row + 1) - gap - height,
      width: Math.max(1, this.x(end) - this.x(start)),
      height,
    };
    return [svg('rect', { class: `${kind} ${colour}`, ...place }, svg('title', {}, `${name}: ${detail}`))];
  }

  private length(bar: TimelineBar): SVGElement[] {
    const [left, right, text] = [this.x(bar.start), this.x(bar.end), grouped(bar.end - bar.start)];
    if (right - left < DIGIT_WIDTH * text.length + 2) return [];
    return [svg('text', { class: 'length', x: (left + right) / 2, y: this.textLine(this.rowOf(bar)) }, text)];
  }
}

export function draw(canvas: SVGElement, window: TimelineWindow, width: number, room: number, present: number): void {
  const drawing = new Drawing(window, width, room);
  const x = drawing.x(present);
  const cursor =
    window.from <= present && present <= window.to
      ? [svg('line', { class: 'present', x1: x, x2: x, y1: 0, y2: drawing.height })]
      : [];
  canvas.setAttribute('height', String(drawing.height));
  canvas.replaceChildren(...drawing.axis(), ...drawing.names(), ...drawing.bars(), ...drawing.marks(), ...cursor);
}
