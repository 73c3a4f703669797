/** What a reported line stands for. */
export type Basis = 'cause' | 'path' | 'symptom';
