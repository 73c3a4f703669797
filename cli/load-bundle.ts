import { join } from 'node:path';
import type * as MoreCommands from './more-commands';

/** All but `run` is in bundles of its own, so that a short run is not spent loading the rest. */
export const loadBundle = (bundle: string): unknown => require.main?.require(join(__dirname, `${bundle}.js`));
export const more = (): typeof MoreCommands => loadBundle('more-commands') as typeof MoreCommands;
