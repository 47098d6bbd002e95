// Compares Plait's blame with Git's, line by line, on sampled files of any repository, which is only read.
import { execFileSync } from 'node:child_process';
import { toDisplayText } from '../../core/format/bytes';
import { unquotePath } from '../../core/format/quote';
import { isBinary } from '../../core/format/text/binary';
import { isRegularFile } from '../../core/format/tree';
import { blame, usualWeights, type BlameOptions } from '../../core/history/lines/blame';
import { FileAncestry, type AncestryOptions } from '../../core/history/lines/file-ancestry';
import { resolveCommit } from '../../core/history/revisions/revision';
import { filesOfTree } from '../../core/operations/browsing/file-sets';
import { openRepository } from '../../core/store/repository';
import { isolatedEnv } from '../support/git';
import { report, runComparison, shuffled } from './harness';

const targetShare = 0.999;

/** Each of these is checked on a tenth as many files as plain blame. */
const variants: [flags: string[], options: BlameOptions & AncestryOptions][] = [
  [['-w'], { ignoreWhitespace: 'all' }],
  [['-M'], { moves: usualWeights.moves }],
  [['-C'], { copies: { weight: usualWeights.copies, effort: 1 } }],
];

function compare(folder: string, samples: number, seed: number) {
  const env = isolatedEnv();
  execFileSync('git', ['config', '--global', 'safe.directory', '*'], { env });
  const repository = openRepository(folder, { env });
  const head = resolveCommit(repository, 'HEAD');
  const files = filesOfTree(repository, repository.objects.peelTo(head, 'tree'));
  const byPath = new Map(files.map((file) => [file.path, file]));
  const paths: string[] = [];
  for (const path of shuffled([...byPath.keys()], seed)) {
    const { mode, read } = byPath.get(path)!;
    if (isRegularFile(mode) && !isBinary(read()!) && paths.push(path) === samples) break;
  }

  /** For each line: its commit, and its path and number there. */
  const ofGit = (path: string, flags: string[]) => {
    const args = ['blame', '--line-porcelain', '--ignore-revs-file=', ...flags, head];
    const options = { cwd: repository.workTree ?? repository.gitDir, env, maxBuffer: 2 ** 30 };
    const output = execFileSync('git', [...args, '--', toDisplayText(path)], options);
    const records = output
      .toString('latin1')
      .matchAll(/(\w+) (\d+) [^]*?\nfilename (.*)\n\t[^\n]*\n/gy);
    return Array.from(
      records,
      ([, id, line, name]) => `${id} ${unquotePath(name)?.path ?? name} ${line}`,
    );
  };
  const ofPlait = (path: string, options: BlameOptions & AncestryOptions) => {
    const ancestry = new FileAncestry(repository, options);
    const lines: string[] = [];
    for (const { origin, stretches } of blame(ancestry, ancestry.open(head, path), options)) {
      for (const { line, source, count } of stretches) {
        for (let nth = 0; nth < count; nth++)
          lines[line + nth] = `${origin.commit} ${origin.path} ${source + nth + 1}`;
      }
    }
    return lines;
  };
  const check = (sample: string[], flags: string[], options: BlameOptions & AncestryOptions) => {
    let [total, wrong] = [0, 0];
    const culprits = sample.flatMap((path) => {
      const [theirs, ours] = [ofGit(path, flags), ofPlait(path, options)];
      const all = ours.length > theirs.length ? [...ours.keys()] : [...theirs.keys()];
      const different = all.filter((line) => ours[line] !== theirs[line]);
      total += all.length;
      wrong += different.length;
      return different.length > 0
        ? `${path}: ${different.length} from line ${different[0] + 1}`
        : [];
    });
    const verdict = `${total - wrong} of ${total} lines identical, in ${sample.length} files`;
    const passed = total > 0 && total - wrong >= total * targetShare;
    return report(['blame', ...flags].join(' '), verdict, passed, culprits);
  };
  const fewer = paths.slice(0, Math.ceil(samples / 10));
  return [check(paths, [], {}), ...variants.map((it) => check(fewer, ...it))].every(Boolean);
}

runComparison('blame', compare, 100);
