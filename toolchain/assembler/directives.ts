export type DirectiveKind =
  | 'constant'
  | 'macro'
  | 'repeat'
  | 'end'
  | 'include'
  | 'section'
  | 'numbers'
  | 'strings'
  | 'space'
  | 'align'
  | 'harmless';

export interface DirectiveSpec {
  readonly name: string;
  readonly kind: DirectiveKind;
  readonly syntax: string;
  readonly summary: string;
  /** The bytes of each number, or of the zero after each string. */
  readonly size: number;
}

type Row = readonly [names: string, kind: DirectiveKind, operands: string, summary: string, size?: number];

// prettier-ignore
const ROWS: readonly Row[] = [
  ['.equ .eqv .set', 'constant', 'name, value', 'Gives a number, or a register, a name'],
  ['.macro', 'macro', 'name parameter, …', 'Starts a macro. In its body, \\parameter is an argument and \\@ is different for each call'],
  ['.endm .end_macro', 'end', '', 'Ends a macro'],
  ['.rept', 'repeat', 'count', 'Repeats the lines up to .endr'],
  ['.endr', 'end', '', 'Ends a .rept'],
  ['.include', 'include', '"file"', "Assembles another file's lines here"],
  ['.text', 'section', '', 'What follows is code'],
  ['.data .rodata .bss', 'section', '', "What follows goes to data memory, after the program's code"],
  ['.section', 'section', 'name', 'What follows is code if the name starts with .text, and data otherwise'],
  ['.word .long .int .4byte', 'numbers', 'value, …', '32-bit numbers or addresses', 4],
  ['.half .short .2byte', 'numbers', 'value, …', '16-bit numbers', 2],
  ['.byte', 'numbers', 'value, …', '8-bit numbers', 1],
  ['.ascii', 'strings', '"text", …', 'Text, as UTF-8'],
  ['.asciz .string .asciiz', 'strings', '"text", …', 'Text, as UTF-8, with a zero byte after it', 1],
  ['.space .zero .skip', 'space', 'bytes, fill', 'So many bytes, which are 0 unless a fill is given'],
  ['.align .p2align', 'align', 'power', 'Goes on at the next multiple of 2 to that power'],
  ['.balign', 'align', 'bytes', 'Goes on at the next multiple of that number'],
  ['.globl .global .local .weak .extern .type .size .file .loc .ident .option .attribute', 'harmless', '…', 'Means nothing here, since there is no linker'],
];

export const DIRECTIVES: ReadonlyMap<string, DirectiveSpec> = new Map(
  ROWS.flatMap(([names, kind, operands, summary, size = 0]) =>
    names
      .split(' ')
      .map((name) => [name, { name, kind, syntax: `${name} ${operands}`.trimEnd(), summary, size }] as const),
  ),
);

export function directiveOf(head: { readonly text: string } | undefined): DirectiveSpec | undefined {
  if (!head?.text.startsWith('.')) return undefined;
  const name = head.text.toLowerCase();
  return DIRECTIVES.get(name.startsWith('.cfi_') ? '.globl' : name);
}
