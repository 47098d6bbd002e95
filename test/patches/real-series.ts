import { join } from 'node:path';
import { root } from '../../electron/scripts/install.js';
import { TestRepository, tempFolder } from '../support/git';
import { runProgram } from '../support/run-program';

/** Runs the built plait-git, which must succeed. */
export function runPlaitGit({ path, env }: TestRepository, ...args: string[]) {
  const program = join(root, 'dist/plait-git/index.cjs');
  const { status, stdout, stderr } = runProgram(process.execPath, [program, ...args], {
    cwd: path,
    env,
  });
  if (status !== 0) throw new Error(`plait-git ${args.join(' ')} exited ${status}: ${stderr}`);
  return stdout.toString('latin1');
}

/**
 * A clone in which `base..series` replays the newest steps of a repository's first-parent line
 * without merges. A merge's step has the author and message of the tip that it brought in.
 */
export function straightenedClone(source: string, count: number) {
  const git = new TestRepository(tempFolder('series'));
  git.git('clone', '-q', '--shared', '--no-checkout', source, '.');
  const steps = git
    .git('log', '--first-parent', '--reverse', `-${count + 1}`, '--format=%T %H %P')
    .split('\n');
  const [base, ...rest] = steps.map((line) => line.split(' '));
  const commands = rest.map(([tree, id, , brought = id], at) => {
    const text = git.run(['cat-file', 'commit', brought]).stdout;
    const [author, message] = [/^author .*/m.exec(text)![0], text.slice(text.indexOf('\n\n') + 2)];
    const parent = at === 0 ? `from ${base[1]}\n` : '';
    const people = `${author}\n${author.replace('author', 'committer')}`;
    return `commit refs/heads/series\n${people}\ndata ${message.length}\n${message}\n${parent}M 040000 ${tree} ""\n`;
  });
  git.gitWithInput(Buffer.from(commands.join(''), 'latin1'), 'fast-import', '--quiet');
  git.git('branch', '-f', 'base', base[1]);
  return git;
}
