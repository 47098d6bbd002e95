import { decodeName } from '../../core/service/model/text';

/** As a file manager lists them: in each folder the folders first, and without regard to case. */
export function inTreeOrder(paths: readonly string[]): string[] {
  const keyOf = (path: string) =>
    path.replace(
      /([^/]+)(\/?)/g,
      (_, name: string, slash: string) =>
        `${slash ? '\x01' : '\x02'}${name.toLowerCase()}\0${name}\0`,
    );
  return paths
    .map((path) => ({ path, key: keyOf(path) }))
    .sort((a, b) => (a.key < b.key ? -1 : 1))
    .map(({ path }) => path);
}

/** Lower is better: the very name, then names that start with the text or hold it, then short paths. */
export function matchRank(path: string, text: string): number {
  const name = decodeName(path.slice(path.lastIndexOf('/') + 1)).toLowerCase();
  const wanted = text
    .toLowerCase()
    .trim()
    .split(/[\s/]+/)
    .at(-1)!;
  const fit = name === wanted ? 0 : name.startsWith(wanted) ? 1 : name.includes(wanted) ? 2 : 3;
  return fit * 10_000 + path.length;
}
