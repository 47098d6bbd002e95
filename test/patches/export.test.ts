import { describe, expect, test } from 'vitest';
import { plaitGit } from '../support/cli';
import { tempFolder } from '../support/git';
import { filesIn } from '../support/snapshot';
import { variedSeries } from './support';

const git = variedSeries();
git.git('config', 'format.signature', 'The end');
git.git('config', 'branch.main.description', 'A title\n\nAnd a blurb.');
git.git('branch', 'text', 'main~1');

/** Without the time in a message id, and what follows from the choice of compressor. */
const comparable = (text: string) =>
  text
    .replaceAll('Message-Id:', 'Message-ID:')
    .replace(/\.\d+\.(git|plait)\./g, '.')
    .replace(/^(literal|delta) \d+\n(.+\n)+/gm, '$1\n');

describe('format-patch', () => {
  test.each([
    'base',
    'base..text',
    '-1 main~3',
    '--root base --no-binary',
    '-2 text -n -v3 --rfc --start-number 9 --zero-commit',
    'base --cover-letter --notes --signoff --base=base',
    'base --cover-letter --cover-from-description=subject --thread --in-reply-to=<a@b>',
    'base..text --thread=deep --to=a@example.com --to=b@example.com --cc=c@example.com --add-header=X-A:1',
    'base..text --thread --in-reply-to=a@b -N --subject-prefix=CHANGE',
    'base..text --thread -k --no-stat --no-signature',
    'base..text --from=Other<o@example.com> --no-encode-email-headers -U1 --no-renames',
    'base..text --attach=edge --notes --to=a@example.com',
    'base..text --inline=edge -s --full-index',
    '-3 text --base=base',
    'base -- a.txt',
    'main',
  ])('prints what Git does for %s', async (flags) => {
    const args = ['format-patch', '--stdout', ...flags.split(' ')];
    const { stdout, stderr } = await plaitGit(git, args);
    expect(stderr).toBe('');
    expect(comparable(stdout)).toBe(comparable(git.run(args).stdout));
  });

  test.each(['--cover-letter -v2', '--suffix=.txt --filename-max-length=30', '--numbered-files'])(
    'writes the files that Git does for %s',
    async (flags) => {
      const [ours, theirs] = [tempFolder(), tempFolder()];
      const args = (folder: string) => [
        'format-patch',
        '-o',
        folder,
        'base..text',
        ...flags.split(' '),
      ];
      const { stdout } = await plaitGit(git, args(ours));
      expect(stdout.replaceAll(ours, theirs)).toBe(git.run(args(theirs)).stdout);
      expect(filesIn(ours)).toEqual(filesIn(theirs));
    },
  );

  test('follows the format settings', async () => {
    const settings = [
      'numbered',
      'signOff',
      'notes',
      'from',
      'coverLetter=auto',
      'to=a@example.com',
    ];
    const args = [
      ...[...settings, 'headers=X-A: 1\n', 'headers=Cc: c@example.com'].flatMap((it) => [
        '-c',
        `format.${it}`,
      ]),
      ...['-c', 'diff.noPrefix=false', 'format-patch', '--stdout', 'base..text'],
    ];
    expect((await plaitGit(git, args)).stdout).toBe(git.run(args).stdout);
  });

  test.each([
    '--to=a@example.com\nBcc: x@example.com',
    '--in-reply-to=a@b\nX: 1',
    '--subject-prefix=a\nb',
  ])('lets no value add a header: %j', async (flag) => {
    const result = await plaitGit(git, ['format-patch', '--stdout', '-1', flag]);
    expect(result).toMatchObject({ status: 128, stdout: '' });
    expect(result.stderr).toContain('line break');
  });
});

test('diff --binary prints what Git does', async () => {
  const args = ['diff', '--binary', 'base', 'main'];
  expect(comparable((await plaitGit(git, args)).stdout)).toBe(comparable(git.run(args).stdout));
});
