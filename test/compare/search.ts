// Compares Plait's searches and file histories with Git's on any repository, which is only read.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { toDisplayText } from '../../core/format/bytes';
import { formatTerm } from '../../core/service/model/search-query';
import { openRepository } from '../../core/store/repository';
import { TestRepository } from '../support/git';
import { searchFor } from '../support/searching';
import { report, runComparison, shuffled } from './harness';

const plaitGit = join(import.meta.dirname, '../../dist/plait-git/index.cjs');
/** Git needs many seconds to search the content of a long history, so those look at part of it. */
const contentCommits = 3000;

async function compare(path: string, samples: number, seed: number) {
  const repo = new TestRepository(path);
  repo.baseEnv.LC_ALL = 'C.UTF-8';
  repo.git('config', '--global', 'safe.directory', '*');
  const repository = openRepository(path, { env: repo.env });
  const lines = (...args: string[]) =>
    toDisplayText(repo.git(...args))
      .split('\n')
      .filter(Boolean);
  const some = (values: string[]) => shuffled([...new Set(values)], seed).slice(0, samples);
  const results: boolean[] = [];

  const checkBox = async (text: string, mode: string, gitOptions: string[], range = ['HEAD']) => {
    const query = { text, matchCase: mode !== 'any case', isRegex: mode === 'regex' };
    const ours = new Set(await searchFor(repository, query, range));
    const theirs = new Set(lines('log', '--format=%H', ...range, ...gitOptions));
    const odd = [...ours, ...theirs].filter((id) => ours.has(id) !== theirs.has(id));
    const verdict = `${theirs.size} commits, ${odd.length} different`;
    results.push(report(`${text} (${mode})`, verdict, odd.length === 0, odd));
  };
  const checkCommand = (...args: string[]) => {
    const options = { cwd: path, env: repo.env, maxBuffer: 2 ** 30 };
    const ours = spawnSync(process.execPath, [plaitGit, ...args], options);
    const theirs = repo.run(args).stdout;
    const isSame = ours.status === 0 && ours.stdout.toString('latin1') === theirs;
    const verdict = `${theirs.split('\n').length - 1} lines, ${isSame ? 'identical' : 'different'}`;
    results.push(report(args.join(' '), verdict, isSame));
  };

  const wordsIn = (text: string[], form: RegExp) => text.flatMap((line) => line.match(form) ?? []);
  for (const word of some(wordsIn(lines('log', '-2000', '--format=%s'), /[a-z]{5,}/gi))) {
    await checkBox(`message:${word}`, 'any case', ['-i', '-F', `--grep=${word}`]);
    await checkBox(`message:^[A-Z].*${word}s?`, 'regex', ['-E', `--grep=^[A-Z].*${word}s?`]);
  }
  for (const name of some(lines('log', '-2000', '--format=%aN'))) {
    await checkBox(formatTerm('author', name), 'exact', ['-F', `--author=${name}`]);
  }

  const [start] = lines('rev-list', '-1', `--skip=${contentCommits}`, 'HEAD');
  const recent = [start ? `${start}..HEAD` : 'HEAD'];
  const patches = lines('log', '-100', '--no-merges', '-p', '-U0', '--format=');
  const changed = patches.filter((line) => /^[-+](?![-+])/.test(line));
  for (const word of some(wordsIn(changed, /\b[a-z]\w{7,}/gi))) {
    await checkBox(`content:${word}`, 'exact', [`-S${word}`], recent);
    await checkBox(`lines:${word}.*[(=]`, 'regex', [`-G${word}.*[(=]`], recent);
    checkCommand('log', '--oneline', '--name-status', '-i', `-S${word}`, ...recent);
  }

  const renames = lines(
    '-c',
    'core.quotePath=false',
    'log',
    '-300',
    '--format=',
    '--name-only',
    '--diff-filter=R',
  );
  const files = lines('-c', 'core.quotePath=false', 'ls-tree', '-r', '--name-only', 'HEAD');
  for (const file of [...some(renames), ...some(files)]) {
    checkCommand('log', '--follow', '--oneline', '--name-status', '--', file);
    checkCommand('rev-list', 'HEAD', '--', file);
  }
  return results.length > 0 && !results.includes(false);
}

runComparison('search', compare, 3);
