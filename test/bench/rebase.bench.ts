import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder, TestRepository } from '../support/git';
import { median, type Bench } from './support/bench';

const commitCount = 200;
const mostFiles = 40;

/** Each side edits its own end of the same files, so that most steps need a merge of text. */
function forkHistory(git: TestRepository) {
  const paths = git
    .git('grep', '-Ilz', '', 'HEAD')
    .split('\0')
    .map((it) => it.slice('HEAD:'.length))
    .filter((path) => /^[\w./-]+$/.test(path) && !path.includes('.git'));
  const stride = Math.ceil(paths.length / mostFiles);
  const texts = new Map(
    paths
      .filter((_, at) => at % stride === 0)
      .map((path) => [path, `start\n\n\n${readFileSync(join(git.path, path), 'latin1')}\n\nend\n`]),
  );
  const data = (text: string) => `data ${text.length}\n${text}\n`;
  const commit = (branch: string, from: string, files: [string, string][]) =>
    `commit refs/heads/${branch}\ncommitter A <a@example.com> ${git.time} +0000\n${data(`Edit ${files[0][0]}\n`)}` +
    (from && `from ${from}\n`) +
    files.map(([path, text]) => `M 644 inline ${path}\n${data(text)}`).join('');
  const all = [...texts];
  let stream = commit('fork', git.git('rev-parse', 'HEAD'), all);
  stream += commit(
    'upstream',
    'refs/heads/fork',
    all.map(([path, text]) => [path, `upstream\n${text}`]),
  );
  for (let nth = 0; nth < commitCount; nth++) {
    const [path] = all[nth % all.length];
    texts.set(path, `${texts.get(path)}line ${nth}\n`);
    stream += commit('topic', nth === 0 ? 'refs/heads/fork' : '', [[path, texts.get(path)!]]);
  }
  git.gitWithInput(Buffer.from(stream, 'latin1'), 'fast-import', '--quiet');
}

/** A new clone each time, so that neither finds the objects written already. */
function forkedClone(source: TestRepository) {
  const git = new TestRepository(tempFolder(), source.baseEnv);
  git.time = source.time;
  git.git('clone', '-q', '--shared', source.path, '.');
  git.git('config', 'gc.auto', '0');
  git.git('remote', 'remove', 'origin');
  forkHistory(git);
  git.git('checkout', '-q', 'topic');
  return git;
}

export default async function (bench: Bench) {
  const rebase = await bench.engineScript('rebase');
  const runs = Array.from({ length: 3 }, () => {
    const [ours, theirs] = [forkedClone(bench.repo), forkedClone(bench.repo)];
    const times = {
      ours: rebase(ours.path, 'upstream').time,
      git: bench.timeGit(['rebase', 'upstream'], theirs),
    };
    if (ours.git('rev-parse', 'topic') !== theirs.git('rev-parse', 'topic'))
      throw new Error('The rebased commits differ from Git’s');
    return times;
  });
  const of = (key: 'ours' | 'git') => median(runs.map((run) => run[key]));
  bench.ratio(`Rebase ${commitCount} commits, with undo`, of('ours'), of('git'), 'git rebase', 1);
}
