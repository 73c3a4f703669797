import { URI } from '@codingame/monaco-vscode-api/vscode/vs/base/common/uri';

export const PROJECT = URI.from({ scheme: 'rvlab', path: '/project' });

export const pathInProject = (name: string): string => `${PROJECT.path}/${name}`;

export const nameInProject = (path: string): string => path.slice(PROJECT.path.length + 1);
