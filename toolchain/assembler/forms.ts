import { findInstruction, FORMAT_SYNTAX, INSTRUCTIONS, type InstructionSpec } from '../../base/isa/instructions';
import { PSEUDO_INSTRUCTIONS, type PseudoInstruction } from './pseudo-instructions';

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
}

const wordsOf = (syntax: string): string[] => syntax.split(/[ ,()]+/).filter(Boolean);

function parseStep(text: string): ExpansionStep {
  const [mnemonic, ...words] = wordsOf(text);
  const spec = findInstruction(mnemonic);
  if (!spec) throw new Error(`'${text}' is no base instruction`);
  return { spec, operands: wordsOf(FORMAT_SYNTAX[spec.format]).map((role, index) => [role as Role, words[index]]) };
}

const FORMS = new Map<string, Form[]>();

function addForm(syntax: string, title: string | undefined, pseudo?: PseudoInstruction): void {
  const [mnemonic, ...roles] = wordsOf(syntax);
  const earlier = FORMS.get(mnemonic) ?? [];
  const steps = (pseudo?.expansion ?? [syntax]).map(parseStep);
  const form: Form = { mnemonic, syntax, title: title ?? earlier[0].title, roles: roles as Role[], steps, pseudo };
  FORMS.set(mnemonic, [...earlier, form]);
}

for (const spec of INSTRUCTIONS) addForm(`${spec.mnemonic} ${FORMAT_SYNTAX[spec.format]}`.trimEnd(), spec.title);
for (const pseudo of PSEUDO_INSTRUCTIONS) addForm(pseudo.syntax, pseudo.title, pseudo);

export const MNEMONICS: readonly string[] = [...FORMS.keys()];

/** The usual form comes first. Empty for an unknown mnemonic. */
export function formsOf(mnemonic: string): readonly Form[] {
  return FORMS.get(mnemonic.toLowerCase()) ?? [];
}

export function isPortable(form: Form): boolean {
  return form.pseudo?.courseSpelling === undefined;
}
