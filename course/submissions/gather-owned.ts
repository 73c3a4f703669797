import { groupBy } from '../../base/support/group-by';
import { isDownloadName, type Label, labelsOf, type Owner, withoutRepeatNumber } from '../platforms/naming';
import { type FolderItem, isAssemblyName, isTutors, type Item, leavesOf, mayHoldWork } from './items';
import { stemOf } from './names';

/** All that one student or team has in a platform's download, as one folder with the names that they chose. */
export interface OwnedWork {
  readonly owner: Owner;
  readonly folder: FolderItem;
  /** What it was put together from. */
  readonly parts: readonly Item[];
}

interface Part {
  readonly item: Item;
  readonly label: Label;
}

const distinct = <Value>(values: readonly Value[]): number => new Set(values).size;

/** The files that a part stands for. Those of a team lie in the folders of its members. */
function uploadsIn({ item, label: { owner, upload } }: Part): { from: Item; upload: Item }[] {
  if (upload !== undefined || item.kind !== 'folder')
    return [{ from: item, upload: { ...item, name: upload ?? item.name } }];
  const holders = owner.members?.includes(item.name) === false ? item.children : [item];
  return holders.flatMap((from) =>
    (from.kind === 'folder' ? from.children : [from]).map((child) => ({ from, upload: child })),
  );
}

function workOf(parts: readonly Part[], kernelStems: ReadonlySet<string>): OwnedWork {
  const [{ owner, row }] = parts.map(({ label }) => label);
  const uploads = parts.flatMap(uploadsIn);
  const isKernel = (name: string): boolean => isAssemblyName(name) && kernelStems.has(stemOf(name));
  const restored = (name: string): string =>
    owner.platform === 'canvas' && !isKernel(name) && isKernel(withoutRepeatNumber(name))
      ? withoutRepeatNumber(name)
      : name;
  // Of several with one name, none may hide another, so each stays under the name that the platform gave it.
  const children = [...groupBy(uploads, ({ upload }) => restored(upload.name))].flatMap(([name, same]) =>
    same.map(({ from, upload }): Item => {
      const item = { ...upload, name };
      return same.length === 1 ? item : { kind: 'folder', name: from.name, path: from.path, children: [item] };
    }),
  );
  const items = parts.map(({ item }) => item);
  const { path } = items.find(mayHoldWork) ?? items[0];
  return { owner, folder: { kind: 'folder', name: row, path, children }, parts: items };
}

function hasKernelTwice({ folder }: OwnedWork, kernelStems: ReadonlySet<string>): boolean {
  const stems = folder.children.flatMap((child) => [
    ...new Set(leavesOf(child).flatMap(({ name }) => (isAssemblyName(name) ? stemOf(name) : []))),
  ]);
  const kernels = stems.filter((stem) => kernelStems.has(stem));
  return distinct(kernels) < kernels.length;
}

/**
 * The work in `folder` that a platform's naming gives an owner. People also number their own files, so names that are
 * not certain count only where the folder as a whole looks like a download. `isArgument` says that the user named it.
 */
export function gatherOwned(
  folder: Pick<FolderItem, 'name' | 'children'>,
  kernelStems: ReadonlySet<string>,
  isArgument: boolean,
): OwnedWork[] {
  const labelled = folder.children.flatMap((item) => {
    const inside = item.kind === 'folder' && !item.isArchive ? item.children : undefined;
    const contents = inside?.filter((child) => !isTutors(child)).map(({ name }) => name);
    return labelsOf(item.name, contents).map((label): Part => ({ item, label }));
  });
  const worksOf = (parts: readonly Part[]): OwnedWork[] =>
    [...groupBy(parts, ({ label }) => label.row).values()].map((own) => workOf(own, kernelStems));
  const certain = labelled.filter(({ label }) => label.isCertain);
  if (certain.length > 0) return worksOf(certain);

  for (const [platform, parts] of groupBy(labelled, ({ label }) => label.owner.platform)) {
    const works = worksOf(parts);
    const named = new Set(parts.map(({ item }) => item));
    const strangers = folder.children.filter((item) => !named.has(item) && !isTutors(item));
    const serials = parts.flatMap(({ label }) => label.serial ?? []);
    const areIdsUnique =
      distinct(works.map(({ owner }) => owner.id)) === works.length && distinct(serials) === serials.length;
    // One name throughout is more often a sheet's than a student's, as in `sheet_1_4711_alice.zip`, and a kernel that
    // is there twice may be the work of two.
    const crowded = works.filter((work) => hasKernelTwice(work, kernelStems)).length;
    const isAnnounced = isDownloadName(folder.name);
    const isClass =
      distinct(works.map(({ owner }) => owner.name)) > 1
        ? isAnnounced || 2 * crowded <= works.length
        : crowded === 0 && (isAnnounced || (isArgument && platform === 'canvas'));
    if (parts.length > strangers.length && areIdsUnique && isClass) return works;
  }
  return [];
}
