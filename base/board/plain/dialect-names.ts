export const DIALECT_NAMES = ['rars', 'venus', 'ripes'] as const;
export type DialectName = (typeof DIALECT_NAMES)[number];

export const howToChooseDialect = (name: DialectName): string =>
  `set "dialect": "${name}" in the launch, or use --dialect ${name}`;
