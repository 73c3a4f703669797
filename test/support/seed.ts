import fc from 'fast-check';

fc.configureGlobal({ seed: Number(process.env.RVLAB_SEED ?? 2024) });
