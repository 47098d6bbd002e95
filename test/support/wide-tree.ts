import { TestRepository } from './git';

export const widePath = (at: number) =>
  `package${Math.floor(at / 2000)}/module${Math.floor(at / 20) % 100}/source-file-${at}.ts`;

/** `main` has this many files, checked out; each other branch changes every nth of them. */
export function wideRepository(fileCount: number, branches: Record<string, number> = {}) {
  const repository = TestRepository.init();
  const lines: string[] = [];
  for (const [branch, step] of Object.entries({ main: 1, ...branches })) {
    lines.push(
      `commit refs/heads/${branch}`,
      'committer T <t@example.com> 1700000000 +0000',
      'data 0',
    );
    if (branch !== 'main') lines.push('from refs/heads/main');
    for (let at = 0; at < fileCount; at += step) {
      const content = `${branch} ${at}\n`.repeat(20);
      lines.push(`M 100644 inline ${widePath(at)}`, `data ${content.length}`, content);
    }
  }
  repository.gitWithInput(`${lines.join('\n')}\n`, 'fast-import', '--quiet');
  repository.git('reset', '-q', '--hard');
  return repository;
}
