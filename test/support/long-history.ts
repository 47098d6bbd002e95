import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { TestRepository } from './git';
import { seededRandom } from './random';
import { steadyHeap } from './run-program';

const words = 'parser cache index lock buffer reader writer option error test format path'.split(
  ' ',
);

/**
 * Adds `count` commits to `main` through Git: topics that fork a little way back and are merged, with
 * a tag now and then. Commit n has a subject ending in "(n)". Without `files` all share one tree.
 */
export async function writeLongHistory(repo: TestRepository, count: number, { files = true } = {}) {
  const random = seededRandom(count);
  // A history with files stands for a real one, in the benchmarks too, so it is packed as usual.
  const hurry = files ? [] : ['pack.compression=0', 'core.packedGitWindowSize=8k'];
  const settings = ['fastimport.unpackLimit=0', ...hurry];
  const git = spawn('git', [...settings.flatMap((it) => ['-c', it]), 'fast-import', '--quiet'], {
    cwd: repo.path,
    env: { ...steadyHeap, ...repo.env },
    stdio: ['pipe', 'inherit', 'inherit'],
  });
  const mainline: number[] = [];
  const text = new Map<string, string[]>();
  let written = 0;
  let pending = '';

  const edit = () => {
    const path = `src/${random.pick(words)}/${random.pick(words)}.c`;
    const line = (nth: number) => `int ${random.pick(words)}_${nth}(void) { return ${written}; }`;
    const lines = text.get(path) ?? Array.from({ length: 60 }, (_, nth) => line(nth));
    const at = random.below(lines.length);
    lines[at] = line(at);
    text.set(path, lines);
    return `M 100644 inline ${path}\ndata <<END\n${lines.join('\n')}\nEND\n`;
  };
  const commit = (subject: string, parents: number[], changes: string) => {
    const who = `Author ${random.below(40)} <author@example.com> ${1_200_000_000 + written * 300} +0000`;
    pending += `commit refs/heads/main\nmark :${++written}\nauthor ${who}\ncommitter ${who}\n`;
    pending += `data <<END\n${subject} (${written})\nEND\n`;
    pending +=
      parents.map((parent, at) => `${at ? 'merge' : 'from'} :${parent}\n`).join('') + changes;
    return written;
  };

  mainline.push(commit('Start', [], files ? edit() : ''));
  while (written < count) {
    const topicLength = Math.min(random.below(6), count - written - 1);
    let tip = mainline[Math.max(0, mainline.length - 1 - random.below(12))];
    let changes = '';
    for (let nth = 0; nth < topicLength; nth++) {
      const change = files ? edit() : '';
      changes += change;
      tip = commit(`Improve the ${random.pick(words)} ${random.pick(words)}`, [tip], change);
    }
    const parents = topicLength > 0 ? [mainline.at(-1)!, tip] : [mainline.at(-1)!];
    mainline.push(
      commit(
        topicLength > 0 ? 'Merge a topic' : 'Tidy up',
        parents,
        changes || (files ? edit() : ''),
      ),
    );
    if (mainline.length % 500 === 0)
      pending += `reset refs/tags/v${mainline.length / 500}.0\nfrom :${written}\n`;
    if (pending.length > 1 << 20) {
      if (!git.stdin.write(pending)) await once(git.stdin, 'drain');
      pending = '';
    }
  }
  git.stdin.end(pending);
  const [status] = await once(git, 'exit');
  if (status !== 0) throw new Error(`git fast-import exited ${status}`);
}
