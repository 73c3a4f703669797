/** What word processors and PDFs put in place of plain characters. */
const STAND_INS: readonly (readonly [characters: string, name: string, plain: string])[] = [
  ['\u2018\u2019\u201a\u2032\u00b4', 'a curly quote', "'"],
  ['\u201c\u201d\u201e\u2033', 'a curly quote', '"'],
  ['\u2212', 'a typographic minus sign', '-'],
  ['\u2010\u2011\u2013\u2014', 'a dash', '-'],
  ['\u00a0\u2007\u2009\u202f', 'a non-breaking space', ' '],
];

/** The characters that stand in for a plain one. */
export function standInsFor(plain: string): string {
  return STAND_INS.map((row) => (row[2] === plain ? row[0] : '')).join('');
}

export const TYPOGRAPHIC = new RegExp(`[${STAND_INS.map(([characters]) => characters).join('')}]`, 'g');

const standIn = (character: string): (typeof STAND_INS)[number] | undefined =>
  STAND_INS.find(([characters]) => characters.includes(character));

/** It has the length of `text`. */
export function plainText(text: string): string {
  return text.replace(TYPOGRAPHIC, (character) => standIn(character)?.[2] ?? character);
}

/** Names the first such character in `text`, if there is one. */
export function explainTypography(text: string): string | undefined {
  const character = text.match(TYPOGRAPHIC)?.[0];
  const found = character === undefined ? undefined : standIn(character);
  return (
    found &&
    `This has ${found[1]}, as text copied from a PDF does. Write ${found[2] === ' ' ? 'a plain space' : `a plain ${found[2]}`} instead.`
  );
}
