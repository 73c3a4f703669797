import { createHash } from 'node:crypto';

export const sha256InBase64 = (text: string): string => createHash('sha256').update(text).digest('base64');
