import shipped from 'rvlab:shipped';
import { MemoryFiles } from './memory-files';

export const fileSystem = new MemoryFiles('/(RV Lab)');

fileSystem.apply(
  Object.entries(shipped).map(([name, text]) => ({
    path: `${fileSystem.shippedFolder}/${name}`,
    content: new TextEncoder().encode(text),
  })),
);
