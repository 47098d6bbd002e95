import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import PostalMime from 'postal-mime';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { decodeQuotedPrintable } from '../../core/format/mail/header-reading';
import { encodeBody } from '../../core/format/mail/transfer-encoding';
import { expectSameAsGit, plaitGit } from '../support/cli';
import { TestRepository, tempFolder } from '../support/git';
import { makeCertificate } from '../support/servers';
import { account, startImap, startSmtp, whyNoImap } from './mail-servers';
import { saved } from './support';

const certificate = makeCertificate();
const git = TestRepository.init();
git.commit('Base', { 'dos.txt': 'one\r\n' });
git.git('branch', 'base');
git.commit('Add dots\n\n.\nReviewed-by: Bo <bo@example.com>\nCc: stable@example.com # 5.4', {
  dots: '.\n..\n',
});
git.commit('Ünïcode, and a subject that is so long that it has to be folded over several lines', {
  'dos.txt': 'one\r\ntwo \r\n',
  long: `${'é'.repeat(700)}\n`,
});
git.git('commit', '-q', '--amend', '--no-edit', '--author=Zoë Q. Tester <zoe@example.com>');
git.git('config', 'sendemail.from', 'Test Author <author@example.com>');
git.git('config', 'sendemail.to', 'List <list@example.com>');

/** The authors, messages and trees that Git makes of some mails. */
function importedByGit(mails: string[]) {
  const reader = TestRepository.init();
  reader.git('pull', '-q', git.path, 'base');
  reader.git('am', '-q', ...mails.map((text) => saved(text)));
  return historyOf(reader);
}
const historyOf = (repository: TestRepository) => repository.git('log', '--format=%an %ae %T %B');
const parsed = (text: string) => PostalMime.parse(Buffer.from(text, 'latin1'));

async function smtp(options?: Parameters<typeof startSmtp>[0]) {
  const server = await startSmtp(options);
  onTestFinished(server.stop);
  const send = (flags: string[], { input = '', settings = [] as string[] } = {}) => {
    const config = [
      `sendemail.smtpServer=127.0.0.1`,
      `sendemail.smtpServerPort=${server.port}`,
      ...settings,
    ];
    const env = { GIT_TERMINAL_PROMPT: '0' };
    return plaitGit(git, [...config.flatMap((it) => ['-c', it]), 'send-email', ...flags], {
      input,
      env,
    });
  };
  return { ...server, send };
}

describe('send-email', () => {
  test('asks, then sends a thread that Git imports to the same history', async () => {
    const { send, received } = await smtp();
    const flags = ['--bcc=hidden@example.com', '--in-reply-to=start@example.com', 'base'];
    const declined = await send(flags);
    expect([declined.status, received]).toEqual([1, []]);
    expect(declined.stderr).toContain(
      'Cc: Test Author <author@example.com>, Bo <bo@example.com>, stable@example.com',
    );

    expect((await send(flags, { input: 'y\n' })).status).toBe(0);
    expect(
      received.map(({ from, to }) => [from, ...to].join(' ').replaceAll('@example.com', '')),
    ).toEqual(['author list author bo stable hidden', 'author list zoe hidden']);
    const texts = received.map(({ text }) => text);
    const [first, second] = await Promise.all(texts.map(parsed));
    expect([first.inReplyTo, second.inReplyTo]).toEqual(['<start@example.com>', first.messageId]);
    expect(second.subject).toBe(
      `[PATCH 2/2] ${Buffer.from(git.git('log', '-1', '--format=%s'), 'latin1')}`,
    );
    expect(second.cc).toEqual([{ name: 'Zoë Q. Tester', address: 'zoe@example.com' }]);
    expect(texts.join()).not.toMatch(/hidden|[^\r\n]{999}/);
    expect(importedByGit(texts)).toBe(historyOf(git));
  });

  test('takes files, identities, commands and a hook from the settings', async () => {
    const { send, received } = await smtp();
    const folder = tempFolder();
    git.git('format-patch', '-o', folder, '--cover-letter', '--cc=cover@example.com', 'base');
    const settings = [
      'identity=work',
      'work.to=work@example.com',
      'work.ccCmd=echo "Cy <cy@example.com>" #',
      'suppressCc=body',
      'suppressCc=author',
      'chainReplyTo=true',
      'transferEncoding=base64',
      'envelopeSender=bounce@example.com',
    ].map((it) => `sendemail.${it}`);
    expect((await send([folder], { settings })).stderr).toContain("cover letter's subject");
    git.addHook('sendemail-validate', '! grep -q dos.txt "$1"');
    expect((await send([folder, '--force'], { settings })).stderr).toContain('nothing was sent');
    expect(
      (await send([folder, '--force', '--no-validate', '--dry-run'], { settings })).stdout,
    ).toContain('Dry-OK');
    expect(received).toEqual([]);
    git.write({ '.git/hooks/sendemail-validate': null });
    await send([folder, '--force'], { settings });
    expect(received[1]).toMatchObject({
      from: 'bounce@example.com',
      to: ['work', 'cover', 'cy'].map((it) => `${it}@example.com`),
    });
    const mails = await Promise.all(received.map(({ text }) => parsed(text)));
    expect(mails[2].inReplyTo).toBe(mails[1].messageId);
    expect(importedByGit(received.slice(1).map(({ text }) => text))).toBe(historyOf(git));
  });

  test.each(['tls', 'ssl'])(
    'logs in over %s through a credential helper, and checks the certificate',
    async (kind) => {
      const { send, received, port } = await smtp({
        certificate,
        secure: kind === 'ssl',
        needsLogin: true,
      });
      const store = saved(
        `smtp://ann:${encodeURIComponent(account.password)}@127.0.0.1%3a${port}\n`,
      );
      const settings = [`credential.helper=store --file=${store}`];
      const flags = ['-1', '--confirm=never', `--smtp-encryption=${kind}`, '--smtp-user=ann'];
      const trusting = [...flags, `--smtp-ssl-cert-path=${certificate.certFile}`];
      expect((await send(flags, { settings })).stderr).toContain('cannot be trusted');
      const wrong = await send([...trusting, '--smtp-pass=guesswork']);
      expect(wrong.stderr).toContain('refused the login');
      expect([JSON.stringify(wrong).includes('guesswork'), received]).toEqual([false, []]);
      const sent = await send(trusting, { settings });
      expect([sent.stderr, sent.stdout.includes('sesame')]).toEqual(['', false]);
      expect(received).toMatchObject([{ isSecure: true }]);
    },
  );

  test('never falls back to plain text, and says how far it came', async () => {
    const { send, received } = await smtp();
    expect((await send(['-1', '--confirm=never', '--smtp-encryption=tls'])).status).toBe(128);
    expect((await send(['-1', '--smtp-encryption=starttls'])).stderr).toContain('is unknown');
    const mails = ['Fine', 'unwelcome', 'Never tried'].map((it) =>
      saved(`Subject: ${it}\n\nText\n`),
    );
    const { stderr } = await send([...mails, '--cc=nobody@example.com']);
    expect(stderr).toMatch(
      /refused nobody@example.com[^]*first 1 of 3 was sent[^]*Not wanted here/,
    );
    expect(received).toHaveLength(1);
  });

  test('lets no text add a header or a recipient', async () => {
    const { send, received } = await smtp();
    for (const flag of [
      '--to=a@example.com\r\nBcc: x@example.com',
      '--from=a@example.com\nX: 1',
      '--to=alias',
      '--to=a@example.com b@example.com',
      '--in-reply-to=a\nX: 1',
    ]) {
      expect((await send(['-1', '--confirm=never', flag])).status, flag).toBe(128);
    }
    expect(received).toEqual([]);
    const sly = '=?utf-8?q?a=0D=0ABcc:_x@example.com?=';
    await send([
      '--confirm=never',
      saved(`From: =?utf-8?q?a=0AX:_1?= <b@example.com>\nSubject: ${sly}\n\nText\n`),
    ]);
    expect(received[0].to).toEqual(['list@example.com', 'b@example.com']);
    expect(received[0].text.split('\r\n\r\n')[0]).not.toMatch(/^(Bcc|X):/m);
  });

  test('hands mail to a sendmail program', async () => {
    const out = saved('');
    const command = `--sendmail-cmd=f() { echo "$@" >${out}; cat >>${out}; }; f`;
    await plaitGit(git, [
      'send-email',
      '-1',
      '--suppress-cc=all',
      '--envelope-sender=auto',
      command,
    ]);
    expect(readFileSync(out, 'utf8')).toMatch(
      /^-f author@example.com -i list@example.com\nFrom: Test Author/,
    );
  });

  test('quoted-printable keeps every byte, in short lines', () => {
    const unit = fc.constantFrom('a', 'words and words ', ' ', '\t', '=', '\r', '\n', '\xe9', '\0');
    fc.assert(
      fc.property(fc.string({ unit, maxLength: 200, size: 'max' }), (body) => {
        const { text } = encodeBody(body, 'quoted-printable', false);
        expect(text).not.toMatch(/[^\n]{77}|[ \t]$|[^\t\n -~]/m);
        expect(decodeQuotedPrintable(text)).toBe(body);
      }),
    );
  });
});

describe.skipIf(whyNoImap)(`imap-send${whyNoImap ? ` (${whyNoImap})` : ''}`, () => {
  let server: Awaited<ReturnType<typeof startImap>>;
  beforeAll(async () => void (server = await startImap(certificate)));
  afterAll(() => server?.stop());
  const input = Buffer.from(git.run(['format-patch', '--stdout', 'base']).stdout, 'latin1');
  const store = (...settings: string[]) => {
    const all = ['folder=Drafts', `user=${account.user}`, `pass=${account.password}`, ...settings];
    return plaitGit(git, [...all.flatMap((it) => ['-c', `imap.${it}`]), 'imap-send', '-q'], {
      input,
    });
  };
  const inOrder = (drafts: string[]) =>
    [1, 2].map((nth) => drafts.find((it) => it.includes(`[PATCH ${nth}/2]`))!);

  test('stores drafts that Git imports to the same history, by each route', async () => {
    const relay = `const s = net.connect(${server.port}, '127.0.0.1'); process.stdin.pipe(s).pipe(process.stdout)`;
    for (const settings of [
      ['host=imap://127.0.0.1', `port=${server.port}`, 'sslVerify=false'],
      [`host=imaps://127.0.0.1:${server.securePort}`, 'sslVerify=false'],
      [`tunnel=exec "${process.execPath}" -e "${relay}"`],
    ]) {
      expect((await store(...settings)).stderr).toBe('');
      expect(importedByGit(inOrder(server.takeDrafts()))).toBe(historyOf(git));
    }
  });

  test('names what went wrong', async () => {
    const host = `host=imaps://127.0.0.1:${server.securePort}`;
    expect((await store(host)).stderr).toContain('cannot be trusted');
    expect((await store(host, 'sslVerify=false', 'pass=guesswork')).stderr).toContain(
      'refused the login',
    );
    expect((await store(host, 'sslVerify=false', 'folder=Missing')).stderr).toContain('Missing');
    expect((await store('tunnel=true')).stderr).toContain('could not talk to the tunnel');
    expect((await store()).stderr).toContain('imap.host');
  });
});

test('request-pull prints what Git does', async () => {
  const remote = TestRepository.init('--bare');
  git.git('remote', 'add', 'origin', remote.path);
  git.git('tag', '-a', 'v1', '-m', 'The first version');
  await expectSameAsGit(git, 'request-pull base origin main');
  git.git('push', '-q', 'origin', 'main', 'main:other', 'v1');
  git.git('config', 'branch.main.description', 'What it is for');
  for (const end of ['', ' main', ' main:other', ' v1', ' heads/main']) {
    await expectSameAsGit(git, `request-pull ${end === ' v1' ? '-p ' : ''}base origin${end}`);
  }
});
