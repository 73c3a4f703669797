import type { SignatureHelp } from 'vscode-languageserver';
import { type Form, isPortable } from '../../toolchain/assembler/instructions/forms';
import type { Program } from '../../toolchain/assembler/program';
import { cursorAt } from './cursor';
import { ROLE_HELP } from './operand-help';

function roleOffsets({ syntax, mnemonic }: Form): [number, number][] {
  return [...syntax.matchAll(/\w+/g)]
    .filter(({ index }) => index > mnemonic.length)
    .map(({ index, 0: role }) => [index, index + role.length]);
}

export function signatureHelp(program: Program, offset: number): SignatureHelp | undefined {
  const cursor = cursorAt(program, offset);
  if (cursor.at !== 'operand' || cursor.forms.length === 0) return undefined;
  const signatures = cursor.forms.map((form) => ({
    label: form.syntax,
    documentation: isPortable(form) ? form.title : `${form.title}. The course's assembler refuses this form.`,
    parameters: roleOffsets(form).map((label, index) => ({ label, documentation: ROLE_HELP[form.roles[index]] })),
  }));
  return { signatures, activeSignature: 0, activeParameter: cursor.index };
}
