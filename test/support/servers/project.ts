import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isolatedEnv, tempFolder, TestRepository } from '../git';

/** Never asks on a terminal, and starts no housekeeping. */
export function networkEnv() {
  const env = isolatedEnv();
  const settings = new TestRepository(env.HOME, env);
  const lines = '[init]\ndefaultBranch = main\n[gc]\nauto = 0\n[maintenance]\nauto = false\n';
  settings.write({ '.gitconfig': `${lines}[receive]\nautoGC = false\n` });
  return { ...env, GIT_TERMINAL_PROMPT: '0' };
}

export const fileText = (version: number) =>
  Array.from({ length: 40 }, (_, line) => `line ${line} ${line === version ? 'new' : ''}\n`).join(
    '',
  );

/** A bare repository for the servers to serve, which fast-import fills. */
export class ServedProject extends TestRepository {
  private count = 0;

  constructor(
    readonly root = tempFolder('served'),
    readonly name = 'project.git',
    ...initFlags: string[]
  ) {
    super(join(root, name), networkEnv());
    new TestRepository(root, this.baseEnv).git(
      'init',
      '-q',
      '--bare',
      '--template=',
      ...initFlags,
      name,
    );
    const settings = '[uploadpack]\nallowFilter = true\n[receive]\nadvertisePushOptions = true\n';
    this.write({ config: `${readFileSync(join(this.path, 'config'))}${settings}autoGC = false\n` });
  }

  /** `main` has 8 commits and `topic` 2 more from its fourth. v1 is annotated and `light` is not. */
  withHistory() {
    this.grow('main', 4);
    this.git('tag', '-a', '-m', 'One', 'v1', 'main~1');
    this.git('tag', 'light', 'main~2');
    this.grow('topic', 2, 'main');
    this.grow('main', 4);
    return this;
  }

  /** Adds commits to a branch, or starts it again `from` somewhere. */
  grow(branch: string, commits = 1, from?: string) {
    const ref = `refs/heads/${branch}`;
    const parent = from ?? (existsSync(join(this.path, ref)) ? ref : undefined);
    const data = (text: string) => `data ${text.length}\n${text}\n`;
    let stream = '';
    for (let made = 0; made < commits; made++) {
      const number = ++this.count;
      this.tick();
      stream += `commit ${ref}\ncommitter A <a@example.com> ${this.time} +0000\n`;
      stream += data(`Commit ${number}\n`) + (made === 0 && parent ? `from ${parent}^0\n` : '');
      stream += `M 644 inline ${branch}.txt\n${data(fileText(number % 40))}`;
      stream += `M 644 inline notes/${number % 20}.txt\n${data(`Note ${number}\n`)}`;
    }
    this.gitWithInput(stream, 'fast-import', '--quiet', '--force');
  }
}
