import { TestRepository } from './git';
import { seededRandom } from './random';

type Files = Map<string, string[]>;

/** Branches and merges whose commits edit, move, copy, indent and rename. `main` is checked out. */
export function editedHistory(seed: number, commitCount = 60, ...initFlags: string[]) {
  const random = seededRandom(seed);
  const repo = TestRepository.init(...initFlags);
  let serial = 0;
  const newLine = () =>
    random.chance(0.25)
      ? random.pick(['', '}', '\treturn 0;'])
      : random.chance(0.15)
        ? `int function_${serial++}(void) {`
        : `\tvalue_${serial++} = compute(${random.below(1e6)}, ${random.below(1e6)});`;
  const newLines = (count: number) => Array.from({ length: count }, newLine);
  const change = (files: Files) => {
    const [path, other] = [0, 1].map(() => random.pick([...files.keys()]));
    const lines = [...files.get(path)!];
    files.set(path, lines);
    const [at, count, kind] = [random.below(lines.length), 1 + random.below(5), random.below(12)];
    if (kind < 6) lines.splice(at, random.below(4), ...newLines(random.below(5)));
    else if (kind < 8) lines.splice(random.below(lines.length), 0, ...lines.splice(at, count));
    else if (kind < 10) {
      const from = random.below(files.get(other)!.length);
      lines.splice(at, 0, ...files.get(other)!.slice(from, from + count));
    } else if (kind < 11)
      lines.splice(at, count, ...lines.slice(at, at + count).map((it) => ` ${it}`));
    else if (path !== 'kept.c') files.set(`src/file${serial++}.c`, lines).delete(path);
  };
  const snapshots: Files[] = [];
  const tips = [0, 0, 0];
  let stream = '';
  for (let nth = 0; nth < commitCount; nth++) {
    const [branch, other] = [nth % 7 === 6 ? 0 : random.below(3), random.below(3)];
    const isMerge = nth > 0 && tips[other] !== tips[branch] && random.chance(0.35);
    const parents = nth === 0 ? [] : isMerge ? [tips[branch], tips[other]] : [tips[branch]];
    const files: Files = new Map(
      snapshots[parents[0]] ?? ['kept.c', 'a.c', 'b.c'].map((path) => [path, newLines(40)]),
    );
    for (const [path, theirs] of isMerge ? snapshots[parents[1]] : []) {
      const cut = random.pick([0, 20, Infinity]);
      if (files.has(path))
        files.set(path, [...files.get(path)!.slice(0, cut), ...theirs.slice(cut)]);
    }
    for (let count = random.below(4); count > 0; count--) change(files);
    const data = (text: string) => `data ${Buffer.byteLength(text)}\n${text}\n`;
    const who = `${random.pick(['Ada <ada@example.com>', 'Björn Borg <bb@example.com>'])} ${repo.time + nth * 3600} +0100`;
    stream += `commit refs/heads/branch${branch}\nmark :${nth + 1}\nauthor ${who}\ncommitter ${who}\n${data(`Change ${nth}`)}`;
    stream += parents.map((it, at) => `${at ? 'merge' : 'from'} :${it + 1}\n`).join('');
    stream += 'deleteall\n';
    for (const [path, lines] of files)
      stream += `M 644 inline ${path}\n${data(`${lines.join('\n')}\n`)}`;
    snapshots.push(files);
    tips[branch] = nth;
  }
  repo.gitWithInput(
    `${stream}reset refs/heads/main\nfrom :${tips[0] + 1}\n`,
    'fast-import',
    '--quiet',
  );
  repo.git('reset', '-q', '--hard');
  repo.tick(commitCount * 3600);
  return { repo, paths: [...snapshots[tips[0]].keys()] };
}
