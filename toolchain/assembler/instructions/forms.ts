import { type CompressedSpec, compressedSpecs } from '../../../base/isa/compressed';
import { findInstruction, FORMAT_SYNTAX, INSTRUCTIONS, type InstructionSpec, Op } from '../../../base/isa/instructions';
import { standardIsa } from '../../../base/isa/isa';
import { COURSE_DIALECT, type Dialect } from '../dialect';
import { ALIASES, PSEUDO_INSTRUCTIONS, type PseudoInstruction } from './pseudo-instructions';

export type OperandKind = 'register' | 'csr' | 'number' | 'label' | 'fence';

const ROLE_KINDS = {
  rd: 'register',
  rs: 'register',
  rs1: 'register',
  rs2: 'register',
  rt: 'register',
  csr: 'csr',
  imm: 'number',
  imm20: 'number',
  offset: 'number',
  shamt: 'number',
  uimm: 'number',
  value: 'number',
  address: 'label',
  target: 'label',
  pred: 'fence',
  succ: 'fence',
} as const satisfies Record<string, OperandKind>;

export type Role = keyof typeof ROLE_KINDS;

export function kindOf(role: Role): OperandKind {
  return ROLE_KINDS[role];
}

export interface ExpansionStep {
  readonly spec: InstructionSpec;
  /** The base instruction's roles, each with what fills it: a role of the form, a part of one, or a literal. */
  readonly operands: readonly (readonly [Role, string])[];
}

/** One way to write a mnemonic. */
export interface Form {
  readonly mnemonic: string;
  /** `lw rd, offset(rs1)` */
  readonly syntax: string;
  readonly title: string;
  readonly roles: readonly Role[];
  readonly steps: readonly ExpansionStep[];
  /** Absent for a base instruction. */
  readonly pseudo?: PseudoInstruction;
  /** Present if its one step is to take two bytes. */
  readonly compressed?: CompressedSpec;
}

const wordsOf = (syntax: string): string[] => syntax.split(/[ ,()]+/).filter(Boolean);

function parseStep(text: string, given?: InstructionSpec): ExpansionStep {
  const [mnemonic, ...words] = wordsOf(text);
  const spec = given ?? findInstruction(mnemonic);
  if (!spec) throw new Error(`'${text}' is no base instruction`);
  return { spec, operands: wordsOf(FORMAT_SYNTAX[spec.format]).map((role, index) => [role as Role, words[index]]) };
}

function formOf(syntax: string, title: string, pseudo?: PseudoInstruction, spec?: InstructionSpec): Form {
  const [mnemonic, ...roles] = wordsOf(syntax);
  return {
    mnemonic,
    syntax,
    title,
    roles: roles as Role[],
    steps: (pseudo?.expansion ?? [syntax]).map((step) => parseStep(step, spec)),
    pseudo,
  };
}

function withForms(earlier: ReadonlyMap<string, Form[]>, pseudos: readonly PseudoInstruction[]): Map<string, Form[]> {
  const forms = new Map(earlier);
  for (const pseudo of pseudos) {
    const [mnemonic] = wordsOf(pseudo.syntax);
    const others = forms.get(mnemonic) ?? [];
    forms.set(mnemonic, [...others, formOf(pseudo.syntax, pseudo.title ?? others[0].title, pseudo)]);
  }
  return forms;
}

const usualForm = (spec: InstructionSpec): Form =>
  formOf(`${spec.mnemonic} ${FORMAT_SYNTAX[spec.format]}`.trimEnd(), spec.title, undefined, spec);

/** The address of an atomic access may be written with an offset, which has to be 0. */
function formsOfVirt(spec: InstructionSpec): Form[] {
  const form = usualForm(spec);
  if (spec.op !== Op.Atomic) return [form];
  return [form, { ...form, syntax: form.syntax.replace('(', '0('), roles: form.roles.toSpliced(-1, 0, 'offset') }];
}

function compressedForm(compressed: CompressedSpec): Form {
  const { syntax, base, registers } = compressed;
  const [mnemonic, ...roles] = wordsOf(syntax) as [string, ...Role[]];
  const filling = (role: Role): string => {
    if (roles.includes(role)) return role;
    const field = role === 'rd' || role === 'rs1' || role === 'rs2' ? registers[role] : 0;
    // A register that is not written out is implied, or is the destination again.
    return typeof field === 'number' ? String(field) : 'rd';
  };
  const operands = (wordsOf(FORMAT_SYNTAX[base.format]) as Role[]).map((role) => [role, filling(role)] as const);
  return {
    mnemonic,
    syntax,
    title: `${base.title}, in two bytes`,
    roles,
    steps: [{ spec: base, operands }],
    compressed,
  };
}

const COURSE_FORMS = withForms(
  new Map(INSTRUCTIONS.map((spec) => [spec.mnemonic, [usualForm(spec)]])),
  PSEUDO_INSTRUCTIONS,
);
let formsWithAliases: Map<string, Form[]> | undefined;
let virtForms: Map<string, Form[]> | undefined;

function formsIn(dialect: Dialect): ReadonlyMap<string, Form[]> {
  if (dialect.isCourse) return COURSE_FORMS;
  formsWithAliases ??= withForms(COURSE_FORMS, ALIASES);
  if (!dialect.isa().isStandard) return formsWithAliases;
  return (virtForms ??= new Map([
    ...formsWithAliases,
    ...standardIsa()
      .instructions.filter((spec) => !INSTRUCTIONS.includes(spec))
      .map((spec) => [spec.mnemonic, formsOfVirt(spec)] as const),
    ...compressedSpecs().map((spec): [string, Form[]] => [spec.mnemonic, [compressedForm(spec)]]),
  ]));
}

/** Of a statement whose operands fit no form, it is that of the usual one. */
export const bytesOfForm = (form: Form | undefined): number => (form?.compressed ? 2 : 4 * (form?.steps.length ?? 1));

export function mnemonicsOf(dialect = COURSE_DIALECT): string[] {
  return [...formsIn(dialect).keys()];
}

/** The usual form comes first. Empty for an unknown mnemonic. */
export function formsOf(mnemonic: string, dialect = COURSE_DIALECT): readonly Form[] {
  return formsIn(dialect).get(mnemonic.toLowerCase()) ?? [];
}

/** RARS makes one instruction of `li` where it can, and its programs may count on that. */
export const SHORT_LOAD = formOf('li rd, value', 'Load a number', {
  syntax: 'li rd, value',
  expansion: ['addi rd, zero, value'],
});

const OPPOSITES = ['beq', 'bne', 'blt', 'bge', 'bltu', 'bgeu'];

/** What GNU as makes of a branch whose target is out of reach. Compilers rely on that. */
export function farForm({ syntax, title, steps: [{ spec, operands }] }: Form): Form {
  const opposite = OPPOSITES[OPPOSITES.indexOf(spec.mnemonic) ^ 1];
  const expansion = [`${opposite} ${operands[0][1]}, ${operands[1][1]}, 8`, 'jal zero, target'];
  return formOf(syntax, title, { syntax, expansion });
}

export function isPortable(form: Form): boolean {
  return form.pseudo?.courseSpelling === undefined;
}
