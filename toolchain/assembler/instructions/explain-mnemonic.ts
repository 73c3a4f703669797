import { howToChoose } from '../../../base/board/boards';
import { didYouMean, nearestName, quoted } from '../../../base/support/wording';
import { type ProblemList, replaceWith } from '../../../base/text/problems';
import { VIRT_DIALECT } from '../dialect';
import { adviceForLacking, DIRECTIVES } from '../syntax/directives';
import { formsOf, mnemonicsOf } from './forms';
import type { Token } from '../syntax/lexer';
import type { Statement } from '../syntax/tree';
import type { Unit } from '../unit';

const LATER_ASSEMBLERS = 'The 2025 and 2026 course assemblers know it, but it is outside this machine';

const OTHER_EXTENSIONS: readonly (readonly [RegExp, string])[] = [
  [
    /^(andn|orn|xnor|c[lt]z|cpop|m(ax|in)u?|sext\.[bh]|zext\.h|ro[lr]|rori|g?orc\.b|b?rev8|g?revi?|(un)?shfli?|(un)?zip|sh[123]add|clmul[hr]?|b(clr|ext|inv|set)i?)$/,
    `a bit-manipulation instruction. ${LATER_ASSEMBLERS}`,
  ],
  [
    /^(pack[hu]?|p(add|sub|aadd|asub|sadd|ssub|m(in|ax|seq|slt|ul)|s[lr][la]i?|li|lui|pack|abs)\w*\.[\w.]+|(u?[rk])?(add|sub|cras|crsa)(8|16)|[su]?(cmp(eq|lt|le)|min|max|mul)(8|16)|s[lr][la]i?(8|16))$/,
    `a packed instruction. ${LATER_ASSEMBLERS}`,
  ],
  [/^(lr|sc|amo[a-z]+)\.[wd]/, 'an atomic instruction, which is outside this machine'],
  [/^c\./, 'a compressed instruction, which is outside this machine'],
  [
    /^(ld|sd|lwu|sext\.w|(addi?|sub|neg|mul|divu?|remu?|s(ll|rl|ra)i?)w)$/,
    'a 64-bit instruction, which is outside this machine',
  ],
  [/^([su]ret|sfence\.vma)$/, "for a mode that this machine lacks; a trap handler ends with 'mret'"],
];

/** What people bring along from MIPS and other assembly languages. */
const FOREIGN = new Map(
  Object.entries({ syscall: 'ecall', move: 'mv', mov: 'mv', jmp: 'j', eret: 'mret', addu: 'add', addiu: 'addi' }),
);

export function explainUnknownMnemonic(head: Token, statement: Statement, { problems, dialect }: Unit): void {
  const mnemonic = head.text.toLowerCase();
  const extension = OTHER_EXTENSIONS.find(([pattern]) => pattern.test(mnemonic));
  if (extension) {
    const isa = dialect.isa().isStandard ? 'RV32IMAC with Zicsr and Zifencei' : 'RV32IM with Zicsr';
    const advice =
      !dialect.isCourse && formsOf(mnemonic, VIRT_DIALECT).length > 0
        ? ` The virt board has it: ${howToChoose('virt')}.`
        : '';
    problems.add('unsupported-instruction', head, `${quoted(head.text)} is ${extension[1]} (${isa}).${advice}`);
    return;
  }
  const opening = `There is no instruction ${quoted(head.text)}.`;
  if (mnemonic === 'subi') {
    problems.add('unknown-mnemonic', head, `${opening} Use 'addi' with a negative number.`);
    return;
  }
  const takesOperands = (name: string): boolean =>
    formsOf(name).some((form) => form.roles.length === statement.operands.length);
  const nearest = FOREIGN.get(mnemonic) ?? nearestName(mnemonic, mnemonicsOf().filter(takesOperands));
  if (nearest !== undefined) {
    problems.add('unknown-mnemonic', head, opening + didYouMean(nearest), replaceWith(head, nearest));
  } else if (/;\s*$/.test(problems.source.text.slice(Math.max(0, statement.start - 20), statement.start))) {
    problems.add('unknown-mnemonic', head, `${opening} A comment starts with '#', not ';'.`);
  } else if (statement.rest.length === 0 || formsOf(statement.rest[0].text).length > 0) {
    problems.add(
      'unknown-mnemonic',
      head,
      `${opening} A label needs a ':' after it.`,
      replaceWith(head, `${head.text}:`),
    );
  } else {
    problems.add('unknown-mnemonic', head, opening);
  }
}

export function isFloatingPoint(mnemonic: string): boolean {
  return /^(f[ls][hwdq]|f[a-z]+(\.[a-z]+)*\.[hsdqwxl]u?|f[rs](csr|sr|rmi?|flagsi?))$/i.test(mnemonic);
}

export function refuseFloatingPoint(head: Token, problems: ProblemList): void {
  const message = `${quoted(head.text)} is floating point, which this machine lacks: it has integers only (RV32IM). This is said once for the file.`;
  problems.add('unsupported-instruction', head, message);
}

/** The course's assembler drops any directive, and its kernels may hold some that no assembler knows. */
export function explainUnknownDirective(head: Token, { problems, dialect }: Unit): void {
  const advice = adviceForLacking(head.text);
  if (advice !== undefined)
    return problems.add('unsupported-directive', head, `RV Lab's assembler lacks ${quoted(head.text)}. ${advice}`);
  const nearest = nearestName(head.text, DIRECTIVES.keys(), 1);
  const [hint, fix] = [didYouMean(nearest), nearest === undefined ? undefined : replaceWith(head, nearest)];
  const opening = `There is no directive ${quoted(head.text)}`;
  if (!dialect.ignoresUnknownDirectives) problems.add('invalid-directive', head, `${opening}.${hint}`, fix);
  else
    problems.add(
      'ignored-directive',
      head,
      `${opening}, so the line is dropped, as the course's assembler drops it.${hint}`,
      fix,
    );
}

export const isOfUserTraps = ({ text }: Token, { rest }: Statement): boolean =>
  /^uret$/i.test(text) ||
  (/^csr/i.test(text) && rest.some((word) => /^u(status|tvec|epc|cause|tval|scratch|i[ep])$/i.test(word.text)));

export function refuseUserTraps(head: Token, problems: ProblemList): void {
  const message =
    "This is for RARS's traps in user mode (utvec, ucause and uret), which RV Lab lacks. Poll the keyboard instead, or write the handler for machine mode, with mtvec and mret.";
  problems.add('unsupported-instruction', head, message);
}
