export type DirectiveKind =
  | 'constant'
  | 'macro'
  | 'repeat'
  | 'iterate'
  | 'close'
  | 'leave'
  | 'purge'
  | 'if'
  | 'else'
  | 'endif'
  | 'end'
  | 'message'
  | 'include'
  | 'import'
  | 'section'
  | 'export'
  | 'common'
  | 'numbers'
  | 'leb'
  | 'strings'
  | 'space'
  | 'fill'
  | 'align'
  | 'origin'
  | 'float'
  | 'harmless';

export interface DirectiveSpec {
  readonly name: string;
  readonly kind: DirectiveKind;
  readonly syntax: string;
  readonly summary: string;
  /** The bytes of each number or element, or of the zero after each string. */
  readonly size: number;
}

type Row = readonly [names: string, kind: DirectiveKind, operands: string, summary: string, size?: number];

// prettier-ignore
const ROWS: readonly Row[] = [
  ['.equ .eqv .set', 'constant', 'name, value', 'Gives a number, or a register, a name'],
  ['.equiv', 'constant', 'name, value', 'Gives a number a name that must be new'],
  ['.macro', 'macro', 'name parameter, …', 'Starts a macro. In its body, \\parameter is an argument and \\@ is different for each call'],
  ['.endm .end_macro', 'close', '', 'Ends a macro'],
  ['.exitm', 'leave', '', 'Leaves a macro early'],
  ['.purgem', 'purge', 'name', 'Forgets a macro'],
  ['.rept', 'repeat', 'count', 'Repeats the lines up to .endr'],
  ['.irp', 'iterate', 'name, value, …', 'Repeats the lines up to .endr, with \\name as each value in turn'],
  ['.irpc', 'iterate', 'name, characters', 'Repeats the lines up to .endr, with \\name as each character in turn'],
  ['.endr', 'close', '', 'Ends a repetition'],
  ['.if .ifne', 'if', 'value', 'Assembles what follows if the value is not 0'],
  ['.ifeq .ifgt .ifge .iflt .ifle', 'if', 'value', 'Assembles what follows if the value compares like this with 0'],
  ['.ifdef .ifndef .ifnotdef', 'if', 'name', 'Assembles what follows if the name is defined above, or is not'],
  ['.ifb .ifnb', 'if', 'text', 'Assembles what follows if the text is blank, or is not'],
  ['.ifc .ifnc .ifeqs .ifnes', 'if', 'text, text', 'Assembles what follows if the texts are the same, or are not'],
  ['.elseif', 'else', 'value', 'Assembles what follows if no earlier branch was taken and the value is not 0'],
  ['.else', 'else', '', 'Assembles what follows if no earlier branch was taken'],
  ['.endif', 'endif', '', 'Ends a conditional'],
  ['.end', 'end', '', 'Ends the file'],
  ['.error .err .warning .print', 'message', '"text"', 'Reports this text when the line is assembled'],
  ['.include', 'include', '"file"', "Assembles another file's lines here"],
  ['.import', 'import', 'file', 'Adds another file to the program, as in Venus. The files share their .globl labels'],
  ['.text', 'section', '', 'What follows is code'],
  ['.data', 'section', 'address', 'What follows is data, at the address if one is given'],
  ['.rodata .bss', 'section', '', 'What follows is data'],
  ['.section .pushsection', 'section', 'name, "flags"', 'What follows is code if the name starts with .text or the flags have an x, and data otherwise'],
  ['.popsection .previous', 'section', '', 'Goes back to the section before'],
  ['.globl .global .weak', 'export', 'name, …', "Lets the program's other files use these labels"],
  ['.local', 'export', 'name, …', 'Keeps these labels to this file'],
  ['.comm .lcomm', 'common', 'name, bytes, alignment', 'A variable that starts as zeros; that of .lcomm belongs to its file'],
  ['.extern', 'common', 'name, bytes', 'Names a label of another file, and with a size makes it, as in RARS'],
  ['.octa', 'numbers', 'value, …', '128-bit numbers', 16],
  ['.dword .quad .8byte', 'numbers', 'value, …', '64-bit numbers', 8],
  ['.word .long .int .4byte .dc.l .dc.a', 'numbers', 'value, …', '32-bit numbers or addresses; value:count repeats one', 4],
  ['.half .short .hword .2byte .dc .dc.w', 'numbers', 'value, …', '16-bit numbers', 2],
  ['.byte .dc.b', 'numbers', 'value, …', '8-bit numbers', 1],
  ['.uleb128 .sleb128', 'leb', 'value, …', 'Numbers in as many groups of 7 bits as they need'],
  ['.ascii', 'strings', '"text", …', 'Text, as UTF-8'],
  ['.asciz .string .asciiz .string8', 'strings', '"text", …', 'Text, as UTF-8, with a zero byte after it', 1],
  ['.space .zero .skip .ds.b .dcb.b', 'space', 'bytes, fill', 'So many bytes, which are 0 unless a fill is given', 1],
  ['.ds .ds.w .dcb .dcb.w', 'space', 'count, fill', 'So many 16-bit numbers', 2],
  ['.ds.l .dcb.l', 'space', 'count, fill', 'So many 32-bit numbers', 4],
  ['.fill', 'fill', 'count, size, value', 'So many copies of a value of that many bytes'],
  ['.align .p2align', 'align', 'power', 'Goes on at the next multiple of 2 to that power'],
  ['.balign', 'align', 'bytes', 'Goes on at the next multiple of that number'],
  ['.org', 'origin', 'offset, fill', "Goes on so many bytes after the section's start"],
  ['.type .size .file .loc .ident .option .attribute .hidden .internal .protected .variant_cc .addrsig .addrsig_sym .func .endfunc .title .sbttl .list .nolist .eject .psize', 'harmless', '…', 'For other tools; it changes nothing here'],
];

const specsOf = (rows: readonly Row[]): Map<string, DirectiveSpec> =>
  new Map(
    rows.flatMap(([names, kind, operands, summary, size = 0]) =>
      names
        .split(' ')
        .map((name) => [name, { name, kind, syntax: `${name} ${operands}`.trimEnd(), summary, size }] as const),
    ),
  );

export const DIRECTIVES: ReadonlyMap<string, DirectiveSpec> = specsOf(ROWS);

/** These are understood, and never offered. The parser makes `=` the head of `name = value`. */
const UNLISTED = specsOf([
  ['=', 'constant', 'value', 'Gives a number a name'],
  ['.float .single .double .float16 .dc.s .dc.d', 'float', 'value, …', 'Floating point, which this machine lacks'],
]);

export function directiveOf(head: { readonly text: string } | undefined): DirectiveSpec | undefined {
  if (!head || !isDirective(head)) return undefined;
  const name = head.text.toLowerCase();
  return DIRECTIVES.get(name.startsWith('.cfi_') ? '.loc' : name) ?? UNLISTED.get(name);
}

export function isDirective({ text }: { readonly text: string }): boolean {
  return text.startsWith('.') || text === '=';
}

/** Directives of GNU as and RARS that change a program, and what to do without each. */
// prettier-ignore
const LACKING: readonly (readonly [RegExp, string])[] = [
  [/^\.insn$/, "Write the instruction's bits with '.word'."],
  [/^\.incbin$/, "Write the file's content with '.byte'."],
  [/^\.(no)?altmacro$/, 'Write parameters as \\name.'],
  [/^\.subsection$/, "Use a '.section' with a name of its own."],
  [/^\.string(16|32|64)$/, "Write the characters with '.half' or '.word'."],
  [/^\.(balign|p2align)[wl]$/, "Use '.balign' or '.p2align'."],
  [/^\.nops?$/, "Write 'nop' between '.rept' and '.endr'."],
  [/^\.(struct|offset)$/, "Define the offsets with '.equ'."],
  [/^\.k(text|data)$/, "A trap handler belongs under '.text', on the course board."],
  [/^\.(reloc|weakref|symver|tls_common|dtprel(d?word)|abort|fail|mri)$/, 'Build the program with GNU as, and run its ELF file.'],
];

export function adviceForLacking(name: string): string | undefined {
  return LACKING.find(([pattern]) => pattern.test(name.toLowerCase()))?.[1];
}
