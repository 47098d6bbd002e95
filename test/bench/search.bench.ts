import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from '../support/git';
import { median, type Bench } from './support/bench';

export default async function (bench: Bench) {
  const { repo } = bench;
  const engine = await bench.engineScript('search');
  const run = (...args: string[]) => engine(repo.path, tempFolder(), ...args);
  const isGit = repo.run(['cat-file', '-e', 'HEAD:diff.c']).status === 0;
  const [newest] = repo.git('log', '-1', '--no-merges', '--format=', '--name-only').split('\n');
  const [file, sought] = isGit ? ['diff.c', 'strbuf_attach'] : [newest, 'return 42;'];

  const pathHistory = (label: string) => {
    const gitArgs = ['rev-list', 'HEAD', '--', file];
    const runs = Array.from({ length: 5 }, () => ({
      first: run('path', file),
      open: run('path-when-open', file),
      git: bench.timeGit(gitArgs),
    }));
    const count = repo.git(...gitArgs).split('\n').length;
    if (runs.some(({ first, open }) => first.count !== count || open.count !== count))
      throw new Error('The path history is wrong');
    const git = median(runs.map((it) => it.git));
    const timeOf = (kind: string) => median(runs.map((it) => it[kind].time));
    bench.ratio(`History of ${file}${label}, window open`, timeOf('open'), git, 'git rev-list', 1);
    bench.ratio(`History of ${file}${label}, no cache`, timeOf('first'), git, 'git rev-list', 1);
  };
  pathHistory('');

  const texts = ['fix', 'memory leak', 'message:"race condition"', 'the', 'author:jeff'];
  const [first, ...again] = run('any-case', 'start', ...texts, ...texts, ...texts);
  const gitGrep = bench.timeGit(['log', '--oneline', '-i', '--grep=start']);
  bench.ratio('First search of messages', first.time, gitGrep, 'git log --grep');
  for (const [nth, text] of texts.entries()) {
    const times = again.filter((_, at) => at % texts.length === nth).map(({ time }) => time);
    bench.figure(`Repeated search for ${text}`, median(times), 100);
  }

  const started = performance.now();
  const expected = repo.git('log', '--format=%H', `-S${sought}`).split('\n').filter(Boolean);
  const gitTime = performance.now() - started;
  const [content] = run('match-case', `content:"${sought}"`);
  if (content.count !== expected.length) throw new Error('The search of content is wrong');
  bench.ratio(`Search of all content for ${sought}`, content.time, gitTime, 'git log -S', 2);

  repo.git('commit-graph', 'write', '--reachable', '--changed-paths');
  try {
    pathHistory(' with filters');
  } finally {
    rmSync(join(repo.path, '.git/objects/info/commit-graph'), { force: true });
  }
}
