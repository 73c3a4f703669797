/** The build embeds an imported assembly file as its text. */
declare module '*.s' {
  const text: string;
  export default text;
}
