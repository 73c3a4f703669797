import type { Image } from '../../base/board/image';
import { Csr } from '../../base/isa/csrs';
import { isCall } from '../../base/isa/encoding';
import type { Lead } from '../causes/lead';
import { type Edit, instructionOf, withEdit } from './edit';
import type { Vocabulary } from './vocabulary';

/** The kernel in which every call of a routine keeps the register that the routine overwrites. No kernel needs `mtval`. */
export function keptAcrossCalls(
  { step, partners }: Lead,
  original: Image,
  { lines }: Vocabulary,
): { edit: Edit; image: Image } | undefined {
  const [register, call] = [step.instruction?.rd, partners?.at(0)?.step];
  const keep = instructionOf('csrrw', { rs1: register, csr: Csr.Mtval });
  const restore = instructionOf('csrrs', { rd: register, csr: Csr.Mtval });
  const edits = lines
    .filter(({ instructions: [first] }) => isCall(first) && first.imm === call?.nextPc)
    .map(({ address, instructions }): Edit => ({
      kind: 'register',
      address,
      replaced: 1,
      instructions: [keep, ...instructions, restore],
    }));
  const image = edits.reduce<Image | undefined>((changed, edit) => changed && withEdit(changed, edit), original);
  const edit = edits.find(({ address }) => address === call?.pc);
  return image && edit && { edit, image };
}
