import { readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { PlaitError } from '../../core/format/errors';
import { conflictSides } from '../../core/operations/conflict-sides';
import { openRepository } from '../../core/store/repository';
import { TestRepository, tempFolder } from '../support/git';
import { numbered } from '../support/odd-changes';
import { filesIn } from '../support/snapshot';
import { account, startSmtp } from './mail-servers';
import { conflictingSeries, edited } from './support';
import { answerCall } from '../support/handlers';

/** Calls the engine as a window does that trusts nothing. */
function windowOn(git: TestRepository) {
  const repository = openRepository(git.path, { env: git.env });
  onTestFinished(() => repository.close());
  const call = (name: string, input: object = {}, context: object = {}) => {
    repository.refresh();
    return answerCall(name, input, {
      repository,
      report() {},
      throwIfCancelled() {},
      ...context,
    });
  };
  return { call, repository };
}

const filesOf = (...texts: string[]) =>
  texts.map((text, at) => ({ name: `${at}.patch`, base64: Buffer.from(text).toString('base64') }));
const fatesOf = ({ patches }) => patches.map(({ fate }) => fate);
const read = (git: TestRepository, name: string) => readFileSync(`${git.path}/${name}`, 'utf8');

describe('importing', () => {
  test('is foreseen without a write, and refused whole for local work or an unsafe mail', async () => {
    const { git, mailbox } = conflictingSeries();
    const { call } = windowOn(git);
    const text = readFileSync(mailbox, 'utf8');
    const before = filesIn(git.path);
    const forecast = await call('patches.forecast', { files: filesOf(text) });
    expect([fatesOf(forecast), forecast.conflicts]).toEqual([
      ['applies', 'conflicts', 'later'],
      [{ path: 'a.txt', kind: 'text' }],
    ]);
    expect(filesIn(git.path)).toEqual(before);
    await expect(
      call('patches.import', { files: filesOf(text.replaceAll('/b.txt', '/.git/b')) }),
    ).rejects.toMatchObject({ code: 'unsafe-path' });
    expect(git.git('log', '-1', '--format=%s')).toBe('Edit it otherwise');
    git.write({ 'b.txt': 'mine\n' });
    await expect(call('patches.import', { files: filesOf(text) })).rejects.toMatchObject({
      code: 'would-overwrite',
    });
    expect(git.git('status', '--porcelain')).toBe(' M b.txt');
  });

  test('can be continued after a cancel, without losing a patch', async () => {
    const { git, mailbox } = conflictingSeries();
    git.git('reset', '-q', '--hard', 'HEAD~');
    const { call } = windowOn(git);
    let isCancelled = false;
    const context = {
      report: ({ done }) => (isCancelled = done === 1),
      throwIfCancelled() {
        if (isCancelled) throw new PlaitError('cancelled', 'Cancelled.');
      },
    };
    await expect(
      call('patches.import', { files: filesOf(readFileSync(mailbox, 'utf8')) }, context),
    ).rejects.toThrow('Cancelled');
    expect(await call('operation.status')).toMatchObject({ kind: 'am', subject: undefined });
    await call('operation.end', { how: 'continue' });
    expect(git.git('log', '--format=%T %s')).toBe(git.git('log', '--format=%T %s', 'topic'));
  });

  test('merges a plain diff that names no original, and keeps CRLF', async () => {
    const git = TestRepository.init();
    const crlf = (text: string) => text.replaceAll('\n', '\r\n');
    git.commit('Base', { 'dir/a.txt': crlf(`new\n${edited(numbered(20), 8)}`) });
    const { call, repository } = windowOn(git);
    const context = (...lines: number[]) => lines.map((nth) => ` line ${nth}\n`).join('');
    const diff = `--- dir/a.txt\n+++ dir/a.txt\n@@ -7,7 +7,7 @@\n${context(7, 8, 9)}-line 10\n+line 10, edited\n${context(11, 12, 13)}`;
    const request = { files: filesOf(diff) };
    expect(fatesOf(await call('patches.forecast', request))).toEqual(['guessed']);
    await call('patches.import', request);
    expect(read(git, 'dir/a.txt')).toBe(crlf(`new\n${edited(numbered(20), 8, 10)}`));

    git.commit('Change the same line', { 'dir/a.txt': numbered(20).replace('line 10', 'ten') });
    expect((await call('patches.import', request)).result).toEqual({ kind: 'conflicted' });
    expect(read(git, 'dir/a.txt')).toContain(
      'line 9\n<<<<<<< HEAD\nten\n=======\nline 10, edited\n>>>>>>>',
    );
    expect(git.git('show', ':2:dir/a.txt')).toBe(git.git('show', 'HEAD:dir/a.txt'));
    expect(conflictSides(repository).theirs).toMatchObject({
      name: '0.patch',
      role: 'incoming patch',
    });
  });
});

describe('exporting and sending', () => {
  const { git } = conflictingSeries();

  test("writes Git's files for a branch, and replaces none unasked", async () => {
    const { call } = windowOn(git);
    git.git('config', 'format.signature', 'The end');
    const { series } = await call('patches.defaults', { ids: [], ref: 'refs/heads/topic' });
    const [folder, expected] = [tempFolder(), tempFolder()];
    await call('patches.save', { series, folder, replaces: false });
    git.git('format-patch', '-o', expected, 'main..topic');
    expect(filesIn(folder)).toEqual(filesIn(expected));
    await expect(call('patches.save', { series, folder, replaces: false })).rejects.toMatchObject({
      code: 'already-exists',
    });
  });

  test("sends only what was reviewed, and keeps the user's password from the repository's server", async () => {
    const server = await startSmtp({ needsLogin: true });
    onTestFinished(server.stop);
    git.git('config', '--global', 'sendemail.smtpPass', account.password);
    git.git('config', 'sendemail.smtpServer', `127.0.0.1:${server.port}`);
    git.git('config', 'sendemail.smtpUser', account.user);
    const { call } = windowOn(git);
    const defaults = await call('patches.defaults', { ids: [git.git('rev-parse', 'topic')] });
    const request = {
      series: defaults.series,
      addressing: { ...defaults.addressing, to: 'list@example.com' },
    };
    const { fingerprint, warnings } = await call('patches.planMail', request);
    expect(warnings).toEqual([expect.stringContaining('not encrypted')]);
    const questions = [];
    const decline = (question) => (questions.push(question), null);
    await expect(
      call('patches.send', { ...request, fingerprint }, { ask: decline }),
    ).rejects.toMatchObject({ code: 'cancelled' });
    expect(questions.map(({ kind }) => kind)).toEqual(['recall', 'prompt']);
    git.git('config', 'sendemail.bcc', 'late@example.com');
    await expect(call('patches.send', { ...request, fingerprint })).rejects.toMatchObject({
      code: 'changed-meanwhile',
    });
    expect(server.received).toEqual([]);
  });

  test.each(['sendemail.toCmd', 'sendemail.ccCmd', 'sendemail.sendmailCmd', 'imap.tunnel'])(
    'needs trust for %s',
    async (key) => {
      const own = TestRepository.init();
      own.commit('Base', { a: 'a\n' });
      const settings = {
        'sendemail.smtpServer': '127.0.0.1',
        'imap.folder': 'Drafts',
        [key]: 'touch ran #',
      };
      for (const setting of Object.entries(settings)) own.git('config', ...setting);
      const { call } = windowOn(own);
      const { series, addressing } = await call('patches.defaults', { ids: [] });
      const attempt = call(key === 'imap.tunnel' ? 'patches.draft' : 'patches.planMail', {
        series,
        addressing,
      });
      await expect(attempt).rejects.toMatchObject({
        code: 'untrusted',
        data: { request: { programs: [{ name: key.toLowerCase() }] } },
      });
      expect(own.git('status', '--porcelain')).toBe('');
    },
  );
});
