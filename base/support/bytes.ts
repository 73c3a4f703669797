const CHUNK = 8192;

export const utf8Of = (text: string): Uint8Array => new TextEncoder().encode(text);

/** Each number as the character with that code. */
export function charactersOf(units: Uint8Array | Uint16Array): string {
  let text = '';
  for (let at = 0; at < units.length; at += CHUNK) text += String.fromCharCode(...units.subarray(at, at + CHUNK));
  return text;
}

export const toBase64 = (bytes: Uint8Array): string => btoa(charactersOf(bytes));

export const fromBase64 = (text: string): Uint8Array => Uint8Array.from(atob(text), (byte) => byte.charCodeAt(0));

export function areSameBytes(one: Uint8Array, other: Uint8Array): boolean {
  if (one.length !== other.length) return false;
  for (let at = 0; at < one.length; at++) if (one[at] !== other[at]) return false;
  return true;
}
