// The build embeds each of these as its text.

declare module '*.s' {
  const text: string;
  export default text;
}

declare module '*.c' {
  const text: string;
  export default text;
}

declare module '*.ld' {
  const text: string;
  export default text;
}

declare module '*.mk' {
  const text: string;
  export default text;
}
