import { isWithin } from '../../../base/board/address-range';
import { howToChoose } from '../../../base/board/boards';
import { VIRT_MAP } from '../../../base/board/virt-board';
import { Cause } from '../../../base/isa/causes';
import { accessesCsr } from '../../../base/isa/encoding';
import { standardIsa } from '../../../base/isa/isa';
import { hexWord } from '../../../base/isa/numbers';
import type { Rule, RuleContext } from './rule';

/** The words of the CLINT that programs use. */
const CLINT = [0, 0x4000, 0xbff8].map((offset) => ({ address: VIRT_MAP.clint.address + offset, bytes: 8 }));

/** A kernel for QEMU that runs on the course board would show nothing, and nobody would know why. */
export function otherBoard({ machine, map, report, raise }: RuleContext): Rule {
  const { hart, bus, code, image } = machine;
  const { standalone, programs, config } = map.project;
  const [{ elf, dataRanges }] = programs;
  if (!standalone && !elf) return {};
  const advice = `The program runs on the course board now. For QEMU's virt board, ${howToChoose('virt')}.`;
  const own = [...dataRanges, ...Object.values(config.ports).map((address) => ({ address, bytes: 4 }))];
  // Assembly for RARS keeps words at the UART's address.
  const ranges = [VIRT_MAP.uart, ...CLINT].filter(({ address }) => !isWithin(address, own));
  bus.notice(ranges, (address, size) => {
    const isUart = isWithin(address, [VIRT_MAP.uart]);
    if (elf || size === 1 || !isUart)
      report(
        'other-board',
        '',
        `This accesses ${hexWord(address)}, where QEMU has its ${isUart ? 'UART' : 'CLINT'}. ${advice}`,
      );
  });
  return {
    trapped(cause) {
      const word =
        cause === Cause.IllegalInstruction && elf && image.exitAddress === undefined
          ? code.wordAt(hart.previousPc)
          : undefined;
      const there = word !== undefined && (word & 3) === 3 ? standardIsa().decode(word) : undefined;
      const isOnlyThere =
        there &&
        (accessesCsr(there)
          ? standardIsa().csrNumbered(there.csr) && !hart.isa.csrNumbered(there.csr)
          : !hart.isa.decode(word ?? 0));
      if (isOnlyThere)
        raise(
          'other-board',
          hart.previousPc,
          `Only the virt board has this ${accessesCsr(there) ? 'CSR' : 'instruction'}. ${advice}`,
          { kind: 'seen' },
        );
    },
  };
}
