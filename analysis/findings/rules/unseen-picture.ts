import { isWithin } from '../../../base/board/address-range';
import { PLAIN_LAYOUT } from '../../../base/board/plain/board';
import { hexWord } from '../../../base/isa/numbers';
import type { PlainMachine } from '../../../emulator/machine/machines';
import { programNote } from '../program-notes';
import type { Rule, RuleContext } from './rule';

const MOST_PAGES = 64;
const LEAST_PIXELS = 32;
/** Numbers that hardly anything but a picture is full of. */
const PURE_COLOURS = new Set([0xff0000, 0x00ff00, 0xffffff, 0xffff00, 0xff00ff]);

/** Where a page lies that is full of colours which the program has put there. */
function pictureIn({ memory, board: { spec, state }, image }: PlainMachine): number | undefined {
  const own = [...spec.data, { address: spec.heapStart, bytes: state.heapTop - spec.heapStart }];
  const given = (address: number): boolean =>
    image.data.some(
      (chunk) => (chunk.bytes[address + 1 - chunk.address] | chunk.bytes[address + 2 - chunk.address]) > 0,
    );
  const pages = memory.pageAddresses().filter((page) => page >= spec.layout.data - PLAIN_LAYOUT.bytesBeforeData);
  return pages.slice(0, MOST_PAGES).find((page) => {
    if (page >= PLAIN_LAYOUT.dataTo) return false;
    const counts = new Map<number, number>();
    for (let address = page; address < page + 4096; address += 4) {
      const word = memory.readWord(address);
      const isColour = PURE_COLOURS.has(word) || (word >>> 24 === 0 && word > 0xffff && !isWithin(address, own));
      if (isColour && !given(address)) counts.set(word, (counts.get(word) ?? 0) + 1);
    }
    return [...counts.values()].some((pixels) => pixels >= LEAST_PIXELS);
  });
}

/** To a program, RARS's Bitmap Display is only memory. One whose comments do not name it would draw in silence. */
export function unseenPicture({ machine, raise }: RuleContext<PlainMachine>): Rule {
  const { bitmap, dialect, layout } = machine.board.spec;
  let isLooking = !bitmap && dialect.hasToolRegisters;
  return {
    poll() {
      const page = isLooking ? pictureIn(machine) : undefined;
      if (page === undefined) return;
      isLooking = false;
      const bases = [layout.heap, layout.data, layout.globalPointer, layout.data - PLAIN_LAYOUT.bytesBeforeData];
      const base = hexWord(bases.find((address) => address <= page) ?? page);
      raise('missing-tool', machine.hart.previousPc, programNote('unseen-picture', { base }).text, { kind: 'seen' });
    },
  };
}
