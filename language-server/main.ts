import { setFlagsFromString } from 'node:v8';
import { connectToStdio } from './connection';
import { serve } from './server';

// An analysis makes many objects that live until the next one. A young generation that starts small copies them again and again.
setFlagsFromString('--semi-space-growth-factor=16');

serve(connectToStdio());
