/** Of data memory that is written. The assembler and the loader refuse what could never fit it. */
export const MEMORY_LIMIT_MIB = 512;
