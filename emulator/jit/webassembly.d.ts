// TypeScript has these only among the types of a browser.
declare namespace WebAssembly {
  class Memory {
    constructor(limits: { initial: number; maximum: number });
    readonly buffer: ArrayBuffer;
  }
  class Table {
    constructor(limits: { initial: number; element: 'anyfunc' });
    readonly length: number;
    grow(by: number): number;
  }
  const Module: new (bytes: Uint8Array) => object;
  class Instance {
    constructor(module: object, imports: object);
    readonly exports: Record<string, unknown>;
  }
}
