import { hex, hexWord } from '../../base/isa/numbers';
import { charactersOf } from '../../base/support/bytes';
import { count } from '../../base/support/wording';
import { refuseEditOfCode } from '../../emulator/machine/code-edit';
import { Page } from '../../emulator/memory/data-memory';
import type { Debuggee } from '../run/debuggee';
import { readString } from '../expressions/formats';
import { formatWord } from './format-values';
import type { Inspection, Variable } from './variable';

/** The size of a control block, so that one shows whole although most of its words are 0. */
const BLOCK_BYTES = 128;

/** Beyond these, the pane shows whole pages, and then only the first regions. */
const MAX_PAGES_SCANNED = 512;
const MAX_REGIONS = 500;

const MAX_WORDS_LISTED = 256;

export function memoryVariable({ machine, map }: Debuggee, address: number, bytes = 4): Variable {
  const value = machine.peek(address, bytes);
  const isText = bytes === 4 && /^[ -~\n]{3,4}\0?$/.test(charactersOf(new Uint8Array(Int32Array.of(value).buffer)));
  return {
    name: hexWord(address),
    value: `${formatWord(value, map)}${isText ? ` ${readString(machine, address, 4)}` : ''}`,
    expression: `[${hex(address)}]`,
    pointsAt: address,
    watch: { kind: 'memory', address: address >>> 0, bytes },
    set(word): void {
      refuseEditOfCode(machine, address, new Uint8Array(Int32Array.of(word).buffer, 0, bytes));
      machine.bus.poke(address, bytes, word, machine.hart.cycle);
    },
  };
}

function rangeVariable(debuggee: Debuggee, address: number, bytes: number): Variable {
  const children = (): Variable[] => {
    let step = 4;
    if (bytes > 4 * MAX_WORDS_LISTED) for (step = 4 * MAX_WORDS_LISTED; bytes > 64 * step;) step *= 16;
    return Array.from({ length: Math.ceil(bytes / step) }, (_, index) =>
      step === 4
        ? memoryVariable(debuggee, address + 4 * index)
        : rangeVariable(debuggee, address + step * index, Math.min(step, bytes - step * index)),
    );
  };
  const value = `${count(bytes / 4, 'word')}, to ${hex(address + bytes - 1)}`;
  return { name: hexWord(address), value, pointsAt: address, watch: { kind: 'memory', address, bytes }, children };
}

/** The stretches of memory that hold something other than zeros. */
export function memoryVariables({ debuggee }: Inspection): Variable[] {
  const { memory } = debuggee.machine;
  const pages = memory.pageAddresses();
  const step = pages.length > MAX_PAGES_SCANNED ? Page.Size : BLOCK_BYTES;
  const regions: { address: number; bytes: number }[] = [];
  for (const page of pages) {
    for (let address = page; address < page + Page.Size; address += step) {
      if (memory.isZero(address, step)) continue;
      const last = regions.at(-1);
      if (last && last.address + last.bytes === address) last.bytes += step;
      else regions.push({ address, bytes: step });
    }
  }
  const listed = regions.slice(0, MAX_REGIONS).map(({ address, bytes }) => rangeVariable(debuggee, address, bytes));
  return regions.length > MAX_REGIONS
    ? [...listed, { name: '…', value: count(regions.length - MAX_REGIONS, 'more region') }]
    : listed;
}
