import { hexWord, signExtend } from '../../base/isa/numbers';
import { UserError } from '../../base/support/user-error';
import { characterLiteral, grouped, quoted } from '../../base/support/wording';
import { compileExpression } from '../expressions/compile';
import { compileFormatted } from '../expressions/formats';
import type { Inspection } from './variable';

const MOST_ITEMS = 1024;
const ROW_BYTES = 16;
const SIZES: Partial<Record<string, number>> = { b: 1, h: 2, w: 4, byte: 1, half: 2 };

interface Range {
  readonly start: string;
  readonly items: number;
  readonly size: number;
  readonly format: string;
}

function parseRange(text: string): Range | undefined {
  const own = /^\s*(byte|half)?\s*\[(.*)\]\s*,\s*(\d+)\s*$/.exec(text);
  if (own) return { start: own[2], items: Number(own[3]), size: SIZES[own[1]] ?? 4, format: 'x' };
  const gdb = /^\s*x\/(\d*)([a-z]*)\s+(.+)$/.exec(text);
  if (!gdb) return undefined;
  const [, items, letters, start] = gdb;
  const unknown = /[^xducsibhw]/.exec(letters)?.[0];
  if (unknown)
    throw new UserError(
      `x takes the formats x, d, u, c, s and i, and the sizes b, h and w, but not ${quoted(unknown)}.`,
    );
  const format = /[xducsi]/.exec(letters)?.[0] ?? 'x';
  return {
    start: start.replace(/\$(?=[a-z])/g, ''),
    items: Number(items || 1),
    format,
    size: SIZES[/[bhw]/.exec(letters)?.[0] ?? ''] ?? (format === 'c' ? 1 : 4),
  };
}

/** `[0x100],32`, or GDB's `x/8x 0x100`, as rows. Gives nothing for any other text. */
export function memoryRange(text: string, { debuggee, viewpoint }: Inspection): string | undefined {
  const range = parseRange(text);
  if (!range) return undefined;
  const { items, size, format } = range;
  if (items < 1 || items > MOST_ITEMS) throw new UserError(`Ask for 1 to ${grouped(MOST_ITEMS)} items.`);
  const { machine } = debuggee;
  const start = compileExpression(range.start, debuggee, viewpoint.pc).evaluate(viewpoint);
  const rows: string[] = [];
  for (let [done, address] = [0, start]; done < items;) {
    const head = hexWord(address);
    if (format === 's' || format === 'i') {
      rows.push(`${head}: ${compileFormatted(`${head},${format}`, debuggee, viewpoint.pc).show?.(viewpoint)}`);
      if (format === 'i') address = machine.code.after(address) >>> 0;
      else for (const end = address + MOST_ITEMS; address < end && machine.peek(address++, 1) !== 0;);
      done++;
      continue;
    }
    const values = Array.from(
      { length: Math.min(items - done, ROW_BYTES / size) },
      (_, index) => machine.peek(address + size * index, size) >>> 0,
    );
    const show = (value: number): string =>
      format === 'x'
        ? `0x${value.toString(16).padStart(2 * size, '0')}`
        : format === 'c'
          ? characterLiteral(value & 0xff)
          : String(format === 'd' ? signExtend(value, 8 * size) : value);
    rows.push(`${head}: ${values.map(show).join(' ')}`);
    [done, address] = [done + values.length, address + ROW_BYTES];
  }
  return rows.join('\n');
}
