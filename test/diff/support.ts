import { expect } from 'vitest';
import { FileDiffer } from '../../core/diff/file-diff';
import { writeChanges, type OutputOptions } from '../../core/diff/output';
import { diffTreesWithRenames, type TreeRenameOptions } from '../../core/diff/renames';
import { quotePath } from '../../core/format/quote';
import { openRepository, type Repository } from '../../core/store/repository';
import { TestRepository } from '../support/git';
import type { seededRandom } from '../support/random';

export type Random = ReturnType<typeof seededRandom>;
/** Content as a byte string, or a mode and content. A submodule's content is its commit. */
export type File = string | [mode: string, content: string];
export type Snapshot = Record<string, File>;
export type Options = OutputOptions & TreeRenameOptions;

export const seed = Number(process.env.PLAIT_TEST_SEED ?? 0);

/** A repository whose trees Git builds in one go, so that a test can afford thousands of files. */
export class Trees extends TestRepository {
  static create(...initFlags: string[]) {
    return new Trees(TestRepository.init(...initFlags).path);
  }

  /** Gives the tree of each snapshot. */
  store(...snapshots: Snapshot[]) {
    const commits = snapshots.map((snapshot, index) => {
      const files = Object.entries(snapshot).map(([path, file]) => {
        const [mode, content] = typeof file === 'string' ? ['100644', file] : file;
        if (mode === '160000') return `M ${mode} ${content} ${quotePath(path)}\n`;
        return `M ${mode} inline ${quotePath(path)}\ndata ${content.length}\n${content}\n`;
      });
      const head = `commit refs/snapshots/${index}\ncommitter T <t@example.com> 0 +0000\ndata 0\n`;
      return head + files.join('');
    });
    this.gitWithInput(Buffer.from(commits.join(''), 'latin1'), 'fast-import', '--quiet', '--force');
    const names = snapshots.map((_, index) => `refs/snapshots/${index}^{tree}`);
    return this.git('rev-parse', ...names).split('\n');
  }

  /** Stores one file for each pair of texts, and gives the two trees. */
  storePairs(pairs: string[][], extension = '') {
    const side = (at: number) =>
      Object.fromEntries(pairs.map((pair, index) => [`f${index}${extension}`, pair[at]]));
    return this.store(side(0), side(1));
  }

  open<Result>(use: (repository: Repository) => Result) {
    const repository = openRepository(this.path, { env: this.env });
    try {
      return use(repository);
    } finally {
      repository.close();
    }
  }

  ours([before, after]: string[], options: Options) {
    return this.open((repository) => {
      const { changes } = diffTreesWithRenames(repository.objects, before, after, options);
      let output = '';
      writeChanges(new FileDiffer(repository), changes, options, (bytes) => (output += bytes));
      return output;
    });
  }

  theirs(trees: string[], flags: string, paths: string[] = []) {
    const args = ['diff-tree', ...flags.split(' '), ...trees, '--', ...paths];
    const { status, stdout, stderr } = this.run(args);
    expect(status, stderr).toBe(0);
    return stdout;
  }

  expectSame(trees: string[], flags: string, options: Options, paths: string[] = []) {
    expectSameOutput(this.ours(trees, options), this.theirs(trees, flags, paths), flags);
  }
}

/** Compares file by file, so that a failure shows one small case. */
export function expectSameOutput(ours: string, theirs: string, label: string) {
  expect(theirs, `${label} must print something`).not.toBe('');
  const [ourParts, theirParts] = [ours, theirs].map((text) => text.split(/^(?=diff --)/m));
  theirParts.forEach((part, index) => {
    if (ourParts[index] !== part) expect(ourParts[index], label).toBe(part);
  });
  expect(ourParts.length, label).toBe(theirParts.length);
}

export function times<Item>(count: number, make: (index: number) => Item) {
  return Array.from({ length: count }, (_, index) => make(index));
}

const stockLines = ['', '', '', '}', '{', '\t}', '\treturn;', '\t\tbreak;', '  x', '    y', ' \t'];

/** A line of something like source code. With little variety, most lines repeat. */
export function codeLine(random: Random, variety: number) {
  if (random.chance(0.4)) return `${random.pick(stockLines)}\n`;
  const number = random.below(variety);
  return `${['', '\t', '\t\t', '    ', '  \t'][number % 5]}call_${number}();\n`;
}

/** Inserts, drops, replaces, repeats and moves blocks of lines. */
export function edited(random: Random, lines: string[], edits: number, newLine: () => string) {
  const result = [...lines];
  for (let count = 0; count < edits; count++) {
    const at = random.below(result.length + 1);
    const size = 1 + random.below(random.pick([1, 3, 8, 30]));
    const kind = random.below(5);
    if (kind === 0) result.splice(at, size);
    else if (kind === 1) result.splice(at, 0, ...result.slice(at, at + size));
    else if (kind === 2) result.splice(random.below(result.length), 0, ...result.splice(at, size));
    else result.splice(at, kind === 3 ? 0 : random.below(2 * size), ...times(size, newLine));
  }
  return result;
}
