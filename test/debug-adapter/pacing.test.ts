import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { Client } from '../../debug-adapter/protocol/client';
import { ConsoleOutput } from '../../debug-adapter/console/output';
import { Pacer } from '../../base/support/pacer';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

describe('the pacer', () => {
  it.each([3, 1000, 1_000_000])('allows %i cycles a second', (speed) => {
    const pacer = new Pacer();
    let cycle = 0;
    pacer.start(cycle, 0);
    for (let now = 16; now <= 16_000; now += 16) cycle = pacer.limit(cycle, now, speed);
    expect(Math.abs(cycle - 16 * speed)).toBeLessThanOrEqual(1);
  });

  it('does not make up for a long stall', () => {
    const pacer = new Pacer();
    pacer.start(0, 0);
    expect(pacer.limit(0, 60_000, 1000)).toBe(100);
  });
});

describe('output without end', () => {
  it('reaches the editor at a bounded rate, in few events and short rows', () => {
    const events = [];
    const output = new ConsoleOutput(new Client(({ body }) => events.push(body)));
    let printed = 0;
    for (let tick = 0; tick < 1000; tick++) {
      for (output.refill(performance.now()); !output.isFull; printed++) output.display(65);
      vi.advanceTimersByTime(10);
    }
    output.flush();
    const rows = events
      .map(({ output: text }) => text)
      .join('')
      .split('\n');
    expect(rows.join('')).toHaveLength(printed);
    expect(printed).toBeGreaterThan(100_000);
    expect(printed).toBeLessThan(120_000);
    expect(events.length).toBeLessThan(260);
    expect(Math.max(...rows.slice(1).map(({ length }) => length))).toBeLessThan(2500);
  });
});
