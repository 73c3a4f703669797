import fc from 'fast-check';

export const SEED = Number(process.env.RVLAB_SEED ?? 2024);

fc.configureGlobal({ seed: SEED });
