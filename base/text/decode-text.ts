import { SourceText } from './source-text';

/** Bytes 0x80-0x9f of Windows-1252. Some Node releases decode that code page as Latin-1, which lacks them. */
const WINDOWS_1252 = '€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ';

/** Without a mark, UTF-16 shows as a zero in every other byte, since source text is mostly ASCII. */
function utf16Variant(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const sample = bytes.subarray(0, 200);
  const mostlyZero = (parity: number): boolean =>
    sample.filter((byte, index) => byte === 0 && index % 2 === parity).length * 4 > sample.length;
  if (mostlyZero(0) === mostlyZero(1)) return undefined;
  return mostlyZero(1) ? 'utf-16le' : 'utf-16be';
}

/** Western letters pass for Shift-JIS too, but seldom for nothing but words of Japanese. */
function asJapanese(bytes: Uint8Array): string | undefined {
  try {
    const text = new TextDecoder('shift_jis', { fatal: true }).decode(bytes);
    const foreign = text.replace(/[\0-\x7f]/g, '').length;
    const inWords = text.match(/[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]{2,}/g)?.join('').length ?? 0;
    return 2 * inWords > foreign ? text : undefined;
  } catch {
    return undefined;
  }
}

function decodeBytes(bytes: Uint8Array): string {
  const utf16 = utf16Variant(bytes);
  const markedUtf8 = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  try {
    return new TextDecoder(utf16 ?? 'utf-8', { fatal: !utf16 && !markedUtf8, ignoreBOM: true }).decode(bytes);
  } catch {
    return (
      asJapanese(bytes) ??
      new TextDecoder('latin1')
        .decode(bytes)
        .replace(/[\u0080-\u009f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80])
    );
  }
}

export function isElf(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, 4)) === '\x7fELF';
}

/** Reads UTF-8, UTF-16, Windows-1252 and Shift-JIS, with or without a byte-order mark. */
export function decodeText(path: string, bytes: Uint8Array): SourceText {
  if (isElf(bytes)) return new SourceText(path, '', false, bytes);
  const text = decodeBytes(bytes);
  const marked = text.startsWith('\ufeff');
  return new SourceText(path, marked ? text.slice(1) : text, marked);
}
