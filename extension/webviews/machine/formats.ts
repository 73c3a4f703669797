import { characterLiteral } from '../../../base/support/wording';

export const REGISTER_FORMATS = ['hex', 'decimal', 'characters'] as const;
export const MEMORY_FORMATS = ['words', 'decimal', 'bytes', 'text'] as const;

export type Format = (typeof REGISTER_FORMATS | typeof MEMORY_FORMATS)[number];

const bytesOf = (word: number): number[] => [0, 8, 16, 24].map((shift) => (word >>> shift) & 0xff);

export const digitsOf = (word: number): string => (word >>> 0).toString(16).padStart(8, '0');

export function formatted(word: number, format: Format): string {
  switch (format) {
    case 'decimal':
      return String(word | 0);
    case 'characters':
      return word >>> 0 < 0x100 ? characterLiteral(word) : digitsOf(word);
    case 'bytes':
      return bytesOf(word)
        .map((byte) => byte.toString(16).padStart(2, '0'))
        .join(' ');
    case 'text':
      return bytesOf(word)
        .map((byte) => (byte === 10 ? '↵' : byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '·'))
        .join(' ');
    default:
      return digitsOf(word);
  }
}
