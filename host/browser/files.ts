import shipped from 'rvlab:shipped';
import { utf8Of } from '../../base/support/bytes';
import { MemoryFiles } from './memory-files';

// With a dot, so that no search through a workspace at `/` finds it.
export const fileSystem = new MemoryFiles('/.rvlab-shipped');

fileSystem.apply(
  Object.entries(shipped).map(([name, text]) => ({
    path: `${fileSystem.shippedFolder}/${name}`,
    content: utf8Of(text),
  })),
);
