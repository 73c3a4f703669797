import { basename } from '#host/paths';
import { type Hover, MarkupKind } from 'vscode-languageserver';
import type { FileAnalysis, FileUse } from '../../analysis/lints/file-analysis';
import { factsOf } from '../../base/board/boards';
import { PIXEL_DISPLAY, type Port, PORTS } from '../../base/board/course-board';
import { type CsrSpec, isReadOnlyCsr } from '../../base/isa/csrs';
import { disassemble } from '../../base/isa/disassemble';
import { cyclesOf } from '../../base/isa/instructions';
import { hex, hexDigits, hexWord } from '../../base/isa/numbers';
import { REGISTERS } from '../../base/isa/registers';
import { characterLiteral, count } from '../../base/support/wording';
import { type Span, touches } from '../../base/text/source-text';
import { directiveOf } from '../../toolchain/assembler/syntax/directives';
import { formsOf, isPortable, kindOf } from '../../toolchain/assembler/instructions/forms';
import { registerOf } from '../../toolchain/assembler/instructions/match-form';
import type { CodeStatement } from '../../toolchain/assembler/program';
import { nameOf } from '../../toolchain/assembler/syntax/tree';
import { SourceMap } from '../../toolchain/project/source-map';
import { describeCsrConstant } from './csr-constant';
import { ROLE_HELP } from './operand-help';
import { rangeOf } from './ranges';
import { describeEcall, describeServiceNumber } from './services';
import { symbolsAt, type SymbolUse } from './symbol-at';

const PORT_HELP: Record<Port, string> = {
  mtime: 'The low word of the clock, which goes up by one every cycle.',
  mtimeh: 'The high word of the clock.',
  mtimecmp: 'The low word of the time at which the timer interrupts.',
  mtimecmph: 'The high word of the time at which the timer interrupts.',
  keyboard_ready: 'Bit 0 is set while a key waits.',
  keyboard_data: 'The last key, in the low byte. Loading it clears the ready bit.',
  display_ready: 'Bit 0 is set while the display can take a character.',
  display_data: 'A store here shows its low byte, unless the display is busy.',
};

/** Names come from the user's files, and must not turn into markup. */
const code = (text: string): string => `\`${text.replace(/[`\n\r]/g, ' ')}\``;
const block = (lines: readonly string[]): string => ['```riscv', ...lines, '```'].join('\n');

function describeInstruction(
  { form: matched, head, address, words, values, unit }: CodeStatement,
  map: SourceMap,
): string[] {
  const form = matched ?? formsOf(head.text, unit.dialect).at(0);
  if (!form) return [];
  const cycles = count(
    form.steps.reduce((sum, { spec }) => sum + cyclesOf(spec), 0),
    'cycle',
  );
  const meaning = form.pseudo
    ? `Stands for ${form.pseudo.expansion.map((step) => code(step.replace(/(\w+)\.(address|value|target)/g, '%$1($2)'))).join(', then ')}`
    : code(form.steps[0].spec.meaning);
  const listing = words.map(
    (word, index) =>
      `${hexWord(address + 4 * index)}:  ${disassemble(word, address + 4 * index, (target) => map.labelAt(target), unit.dialect.isa())}  # ${hexDigits(word).slice(form.compressed ? 4 : 0)}`,
  );
  return [
    block([form.syntax]),
    `**${form.title}** · ${cycles}`,
    meaning,
    form.roles.map((role) => `- ${code(role)}: ${ROLE_HELP[role]}`).join('\n'),
    isPortable(form) || !unit.dialect.isCourse ? '' : "The course's assembler refuses this form.",
    values ? block(listing) : '',
  ];
}

function describeCsr({ name, number, summary, fields, writable }: CsrSpec): string[] {
  const rows = fields.map((field) => {
    const [high, low] = [31 - Math.clz32(field.mask), 31 - Math.clz32(field.mask & -field.mask)];
    return `| ${field.name} | ${high === low ? low : `${high}-${low}`} | ${hex(field.mask)} | ${field.summary} |`;
  });
  const access = isReadOnlyCsr(number) ? ' · read-only' : writable === 0 ? ' · writes are ignored' : '';
  return [
    `**${name}** · CSR ${hex(number)}${access}`,
    `${summary}.`,
    rows.length > 0 ? ['| Field | Bits | Mask | Meaning |', '|---|---|---|---|', ...rows].join('\n') : '',
  ];
}

function describeSymbol({ symbol, project }: SymbolUse): string {
  const where = `${code(symbol.name)} = ${hexWord(symbol.address)}`;
  if (symbol.kind === 'label') return `Label ${where}${symbol.isData ? ', in data memory' : ''}`;
  if (symbol.kind === 'macro')
    return `Macro ${code(symbol.source.lineText(symbol.source.lineOf(symbol.span.start)).trim())}`;
  if (symbol.kind === 'constant')
    return symbol.register
      ? `${code(symbol.name)} stands for ${symbol.register}`
      : `Constant ${where} = ${symbol.address | 0}`;
  const file = project.programs.find(({ address }) => address === symbol.address)?.source.path;
  if (symbol.kind === 'program') return `Program ${where}${file === undefined ? '' : `, from ${code(basename(file))}`}`;
  const port = PORTS.find((candidate) => project.config.ports[candidate] === symbol.address);
  const pixels = symbol.name === PIXEL_DISPLAY.name ? '32 × 32 words of 0xRRGGBB, row by row.' : '';
  return `Device register ${where}\n\n${port ? PORT_HELP[port] : pixels}`;
}

function describeOperand(use: FileUse, statement: CodeStatement, index: number): string[] {
  const operand = statement.syntax.operands[index];
  const [role, value] = [statement.form?.roles[index], statement.values?.[index]];
  const register = registerOf(operand);
  if (register !== undefined) return [`**${REGISTERS[register].name}** · x${register}`, `${REGISTERS[register].role}.`];
  const { csrNamed, csrNumbered } = statement.unit.dialect.isa();
  const csr = role === 'csr' && value !== undefined ? csrNumbered(value) : csrNamed(nameOf(operand) ?? '');
  if (csr) return describeCsr(csr);
  if (role === undefined || value === undefined || kindOf(role) === 'fence') return [];
  if (role === 'target') return [`Goes to ${hexWord(value)}`];
  const character = value >= 0x20 && value < 0x7f ? ` = ${code(characterLiteral(value))}` : '';
  return [
    describeServiceNumber(use, statement, index) ?? describeCsrConstant(use, statement) ?? '',
    `${value | 0} = ${hex(value)} = 0b${(value >>> 0).toString(2)}${character}`,
  ];
}

export function hover(analysis: FileAnalysis, offset: number): Hover | undefined {
  const result = (span: Span, parts: readonly string[]): Hover | undefined => {
    const value = [...new Set(parts)].filter(Boolean).join('\n\n');
    return value
      ? { contents: { kind: MarkupKind.Markdown, value }, range: rangeOf(analysis.source, span) }
      : undefined;
  };
  const symbols = symbolsAt(analysis, offset);
  if (symbols.length > 0) return result(symbols[0].span, symbols.map(describeSymbol));
  const [use] = analysis.uses;
  const head = use.file.syntax.statements.find(
    (candidate) => candidate.head && candidate.head.end > candidate.head.start && touches(candidate.head, offset),
  )?.head;
  const directive = directiveOf(head);
  if (head && directive) return result(head, [block([directive.syntax]), `${directive.summary}.`]);
  const statement = use.file.code.find(({ syntax }) => touches(syntax, offset));
  if (!statement) return undefined;
  if (touches(statement.head, offset) && statement.form?.mnemonic === 'ecall' && !factsOf(use.project.config).hasKernel)
    return result(statement.head, [block(['ecall']), ...describeEcall(use, statement)]);
  if (touches(statement.head, offset))
    return result(statement.head, describeInstruction(statement, new SourceMap(use.project)));
  const index = statement.syntax.operands.findIndex(({ expression }) => touches(expression, offset));
  return index < 0
    ? undefined
    : result(statement.syntax.operands[index].expression, describeOperand(use, statement, index));
}
