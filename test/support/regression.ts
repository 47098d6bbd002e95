import { TestRepository } from './git';

/** `Step 1` to `Step n`, tagged `c1` and so on. The file `n` holds the number. */
export function numberedHistory(count = 12) {
  const repo = TestRepository.init();
  const file = (name: string, text: string) =>
    `M 100644 inline ${name}\ndata <<END\n${text}\nEND\n`;
  let stream = '';
  for (let nth = 1; nth <= count; nth++) {
    repo.tick();
    stream += `commit refs/heads/main\nmark :${nth}\ncommitter Test Author <author@example.com> ${repo.time} +0000\n`;
    stream += `data <<END\nStep ${nth}\nEND\n${file('n', String(nth))}${file('notes', 'Notes')}`;
    if (nth % 2 === 0) stream += file('even/n', String(nth));
    stream += `reset refs/tags/c${nth}\nfrom :${nth}\n`;
  }
  repo.gitWithInput(stream, 'fast-import', '--quiet');
  repo.git('reset', '-q', '--hard');
  return repo;
}
