/** Made by the build: the texts of the editions' files, by their paths. */
declare module 'rvlab:shipped' {
  const texts: Readonly<Record<string, string>>;
  export default texts;
}

/** V8's own. Setting it elsewhere does no harm. */
interface ErrorConstructor {
  stackTraceLimit: number;
}
