import { howToChooseDialect } from '../../../base/board/plain/dialect-names';
import { MAX_FILE_MIB } from '../../../base/board/plain/folder';
import type { OpenFailure, Remark } from '../../../base/board/plain/program-host';
import { hexWord } from '../../../base/isa/numbers';
import { quoted } from '../../../base/support/wording';
import type { PlainMachine } from '../../../emulator/machine/machines';
import type { FindingCode } from '../finding';
import type { Rule, RuleContext } from './rule';

// prettier-ignore
const WHY_NOT_OPENED: Record<Exclude<OpenFailure, 'flags'>, string> = {
  outside: "A program can only reach the files below its own folder, and this path leads out of it.",
  'no-folder': "The folder that it names does not exist. A path counts from the program's own folder.",
  'no-file': "There is no such file. A path counts from the program's own folder.",
  'not-a-file': 'That is a folder or a device, and no file.',
  'too-large': `A program can open files of up to ${MAX_FILE_MIB} MiB, and 256 MiB in all.`,
  unreadable: 'The file may not be read.',
  'read-only': "The file may not be written: it is read-only, or it is part of the program.",
  'too-many': 'Too many files are open, or have been written.',
};

const OTHER_FOLDER = ' To give it another folder, set "cwd" in the launch, or use --cwd FOLDER.';

function accountOf(remark: Remark, { board }: PlainMachine): [code: FindingCode, topic: string, message: string] {
  switch (remark.kind) {
    case 'not-opened': {
      const { path, reason } = remark;
      const why = reason === 'flags' ? `The mode has to be ${board.spec.dialect.flags}.` : WHY_NOT_OPENED[reason];
      const isOfPlace = reason === 'outside' || reason === 'no-folder' || reason === 'no-file';
      const advice =
        reason === 'no-file' && path.endsWith('\n')
          ? ' The path ends in the newline that it was read with.'
          : isOfPlace
            ? OTHER_FOLDER
            : '';
      return ['file-failed', path, `Opening ${quoted(path)} fails, and gives -1. ${why}${advice}`];
    }
    case 'descriptor': {
      const state = remark.isOpen
        ? `is not open for ${remark.service === 'read' ? 'reading' : 'writing'}`
        : 'is that of no open file';
      return [
        'file-failed',
        remark.service,
        `The service '${remark.service}' fails, because the descriptor ${remark.descriptor} ${state}.`,
      ];
    }
    case 'full':
      return [
        'file-failed',
        '',
        `Writing fails, and gives -1. A file holds at most ${MAX_FILE_MIB} MiB, and all together ${4 * MAX_FILE_MIB} MiB.`,
      ];
    case 'freed-twice':
      return ['bad-free', remark.kind, `The block at ${hexWord(remark.address)} is free already.`];
    case 'no-block':
      return [
        'bad-free',
        remark.kind,
        `${hexWord(remark.address)} cannot be freed. Either malloc has not given this address, or the program has written over the words before it.`,
      ];
    case 'sound':
      return [
        'missing-tool',
        remark.kind,
        `The plain board has no sound, so the program goes on in silence. In Ripes the service 31 counts cycles: for that, ${howToChooseDialect('ripes')}.`,
      ];
    case 'cursor':
      return [
        'missing-tool',
        '',
        "In RARS the character 7 moves the display's cursor. Here the display has no cursor to move, so it is left out.",
      ];
  }
}

/** A service that fails gives its result and lets the program go on, which often does not look at it. */
export function serviceRemarks({ machine, report }: RuleContext<PlainMachine>): Rule {
  machine.board.onRemark = (remark): void => report(...accountOf(remark, machine));
  return {};
}
