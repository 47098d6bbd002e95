import { seededRandom } from '../support/random';
import { TestRepository } from '../support/git';

interface File {
  mode: string;
  content: string;
}
type Files = Map<string, File>;
type Random = ReturnType<typeof seededRandom>;

/** Commits by name, each after its parents. A file given as a string is a regular one. */
type History = Record<string, { parents?: string[]; files: Record<string, string | File> }>;

/** Writes histories with one run of Git. Each commit gets a branch of its name. */
export function importHistory(repository: TestRepository, history: History) {
  const data = (text: string) => `data ${text.length}\n${text}\n`;
  const commands = Object.entries(history).flatMap(([name, { parents = [], files }]) => {
    repository.tick();
    return [
      `commit refs/heads/${name}\ncommitter C <c@example.com> ${repository.time} +0000\n`,
      data(name),
      ...parents.map((parent, at) => `${at === 0 ? 'from' : 'merge'} refs/heads/${parent}\n`),
      'deleteall\n',
      ...Object.entries(files).map(([path, file]) => {
        const { mode, content } =
          typeof file === 'string' ? { mode: '100644', content: file } : file;
        return mode === '160000'
          ? `M ${mode} ${content} ${path}\n`
          : `M ${mode} inline ${path}\n${data(content)}`;
      }),
    ];
  });
  repository.gitWithInput(Buffer.from(commands.join(''), 'latin1'), 'fast-import', '--quiet');
}

/** Few names, so that the sides often meet. */
const names = ['a', 'b', 'c', 'd', 'a.x', 'e'];

class Author {
  constructor(private readonly random: Random) {}

  path() {
    const { pick, below } = this.random;
    return Array.from({ length: pick([1, 2, 2, 2, 3]) }, () => names[below(names.length)]).join(
      '/',
    );
  }

  file(): File {
    const { below, chance } = this.random;
    if (chance(0.05)) return { mode: '120000', content: `target ${below(1e6)}` };
    if (chance(0.04)) return { mode: '160000', content: String(1 + below(1e6)).padStart(40, 'a') };
    if (chance(0.02)) return { mode: '100644', content: '' };
    const subject = below(1e6);
    const lines = Array.from({ length: 8 + below(6) }, (_, at) => `line ${at} of ${subject}\n`);
    return { mode: '100644', content: (chance(0.07) ? '\0\n' : '') + lines.join('') };
  }

  edited({ mode, content }: File): File {
    const { below } = this.random;
    if (mode === '160000') return { mode, content: String(1 + below(1e6)).padStart(40, 'b') };
    const lines = content.split('\n');
    lines.splice(below(lines.length), below(2), `edit ${below(1e4)}${'!'.repeat(below(9))}`);
    return { mode, content: lines.join('\n') };
  }

  start(): Files {
    const files: Files = new Map();
    for (let count = 3 + this.random.below(7); count > 0; count--) {
      put(files, this.path(), this.file());
    }
    return files;
  }

  changed(before: Files): Files {
    const files = new Map(before);
    for (let count = 1 + this.random.below(4); count > 0; count--) this.change(files);
    return files;
  }

  private change(files: Files) {
    const { pick, chance } = this.random;
    if (files.size === 0) return put(files, this.path(), this.file());
    const [path, file] = pick([...files]);
    const folder = path
      .split('/')
      .slice(0, chance(0.6) ? -1 : 1)
      .join('/');
    const move = (from: string, to: string) => {
      const moved = files.get(from);
      files.delete(from);
      if (moved) put(files, to, chance(0.3) ? this.edited(moved) : moved);
    };
    const moveFolder = () => {
      const [first, second] = [0, 1].map(() =>
        chance(0.1) ? '' : `${pick([...names, 'n', 'n/m'])}/`,
      );
      for (const inner of [...files.keys()].filter((it) => it.startsWith(`${folder}/`))) {
        move(inner, (chance(0.85) ? first : second) + inner.slice(folder.length + 1));
      }
    };
    const edit = () => files.set(path, this.edited(file));
    const addBeside = () =>
      put(files, `${folder || 'a'}/${pick([...names, 'f', 'g/h'])}`, this.file());
    const rename = () => move(path, this.path());
    pick([
      ...[edit, edit, edit, addBeside, addBeside, moveFolder, moveFolder, rename, rename],
      () => files.delete(path),
      () => put(files, this.path(), this.file()),
      () => put(files, path, this.file()),
      () => file.mode === '100644' && files.set(path, { ...file, mode: '100755' }),
      () => file.mode === '100644' && files.set(path, { mode: '120000', content: 'elsewhere' }),
    ])();
  }
}

function put(files: Files, path: string, file: File) {
  for (const other of files.keys()) {
    if (other.startsWith(`${path}/`) || path.startsWith(`${other}/`)) files.delete(other);
  }
  files.set(path, file);
}

/** Two branches, `ours-SEED` and `theirs-SEED`. Some have two or three merge bases. */
export function randomHistory(seed: number): History {
  const random = seededRandom(seed);
  const author = new Author(random);
  const history: History = {};
  const commit = (name: string, files: Files, ...parents: string[]) => {
    history[`${name}-${seed}`] = {
      parents: parents.map((parent) => `${parent}-${seed}`),
      files: Object.fromEntries(files),
    };
    return files;
  };
  const root = commit('root', author.start());
  if (random.chance(0.75)) {
    const shared = random.chance(0.2) ? author.changed(root) : root;
    for (const side of ['ours', 'theirs']) commit(side, author.changed(shared), 'root');
    return history;
  }
  const bases = ['one', 'two', 'three'].slice(0, random.pick([2, 2, 3]));
  const versions = bases.map((name) => commit(name, author.changed(root), 'root'));
  for (const side of ['ours', 'theirs']) {
    commit(side, author.changed(random.pick(versions)), ...bases);
  }
  return history;
}

/** Three versions of a text with many repeated lines, any line ends, and maybe no final newline. */
export function randomTexts(seed: number) {
  const { below, chance, pick } = seededRandom(seed);
  const words = ['a', 'b', 'c', '', '}', ' a', 'a b', 'a  b ', 'd', 'e', 'f', 'g'].slice(
    0,
    4 + below(9),
  );
  const crlfShare = pick([0, 0, 0, 1, 0.7]);
  const line = () =>
    (chance(0.3) ? `line ${below(40)}` : pick(words)) + (chance(crlfShare) ? '\r\n' : '\n');
  const some = (most: number) => Array.from({ length: below(most + 1) }, line);
  const edited = (lines: string[]) => {
    const result = [...lines];
    for (let count = below(5); count > 0; count--) {
      result.splice(below(result.length + 1), below(3), ...some(pick([2, 2, 7])));
    }
    return result;
  };
  const finished = (lines: string[]) =>
    lines.join('').replace(/\r?\n$/, (end) => (chance(0.15) ? '' : end));
  const base = some(pick([2, 12, 30]));
  const shared = chance(0.4) ? edited(base) : base;
  return { base: finished(base), ours: finished(edited(shared)), theirs: finished(edited(shared)) };
}

/** Ten lines that resemble no other subject's. */
export function lines(subject: string) {
  return Array.from({ length: 10 }, (_, at) => `${subject} ${at}\n`).join('');
}

type Snapshot = History[string]['files'];

/** Makes the branches `base`, `ours` and `theirs`. Nothing is checked out. */
export function twoBranches(
  base: Snapshot,
  ours: Snapshot,
  theirs: Snapshot,
  test = TestRepository.init(),
) {
  importHistory(test, {
    base: { files: base },
    ours: { parents: ['base'], files: ours },
    theirs: { parents: ['base'], files: theirs },
  });
  return test;
}
