import { setFlagsFromString } from 'node:v8';
import { createConnection } from 'vscode-languageserver/node';
import { serve } from './server';

// An analysis makes many objects that live until the next one. A young generation that starts small copies them again and again.
setFlagsFromString('--semi-space-growth-factor=16');

serve(createConnection(process.stdin, process.stdout));
