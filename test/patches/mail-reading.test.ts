import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { toByteString } from '../../core/format/bytes';
import { decodeWords, headerValue, parseEntity } from '../../core/format/mail/header-reading';
import { formatTextHeader } from '../../core/format/mail/header-writing';
import { plaitGit } from '../support/cli';
import { TestRepository, tempFolder } from '../support/git';
import { filesIn } from '../support/snapshot';
import { sweep } from '../support/thorough';
import { saved } from './support';

const git = TestRepository.init();
const diff = 'diff --git a/f b/f\n--- a/f\n+++ b/f\n@@ -1 +1 @@\n-a\n+\xe9\n';
const from = 'From: Ann Lee <ann@example.com>\nDate: Tue, 13 Jul  2010 11:42:54 -0700\n';
const mail = (headers: string, body = 'Body\n') =>
  `${from}Subject: S\n${headers}\n${body}---\n${diff}`;
const sender = (value: string) => `From: ${value}\nSubject: S\n\n${diff}`;
const subject = (value: string) => `${from}Subject: ${value}\n\n${diff}`;
const base64 = (text: string) =>
  Buffer.from(text, 'latin1')
    .toString('base64')
    .replace(/.{1,60}/g, '$&\n');

async function expectSameInfo(text: string, flags: string[] = []) {
  const input = Buffer.from(text, 'latin1');
  const args = ['mailinfo', ...flags, 'msg', 'patch'];
  const read = (name: string) =>
    readFileSync(`${git.path}/${name}`, 'latin1').replace('Message-Id', 'Message-ID');
  const outcome = ({ status, stdout }: { status: number; stdout: string }) => [
    status,
    stdout,
    read('msg'),
    read('patch'),
  ];
  const expected = outcome(git.run(args, { input }));
  expect(outcome(await plaitGit(git, args, { input })), text).toEqual(expected);
}

test.each([
  ['a comment for a name', sender('ann@example.com (Ann (A.) Lee)')],
  ['a quoted name', sender('"Lee, \\"Ann\\"" <ann@example.com>')],
  ['no name', sender('<ann@example.com>')],
  ['a name after the address', sender('Ann <ann@example.com> (at work)')],
  ['no domain', sender('Ann <ann>')],
  ['a very long name', sender(`${'Ann '.repeat(20)}<ann@example.com>`)],
  ['encoded words', sender('=?ISO-8859-1?Q?Zo=EB_?=\n =?utf-8?B?w6k=?= Lee <z@example.com>')],
  ['ISO-2022-JP', subject('=?ISO-2022-JP?B?GyRCRnxLXDhsGyhC?=')],
  ['a folded reply', subject('Re: [list] RE:[PATCH v2 1/3]: a  [long]\n\t  subject ')],
  ['kept brackets', subject('[PATCH 1/2] [arm] [x]Re: thing'), ['-b']],
  ['a kept subject', subject('Re: [PATCH]  =?utf-8?q?a=0Ab?='), ['-k']],
  [
    'headers in the body',
    mail(
      '',
      '\nFrom: Bo <bo@example.com>\nSubject: [PATCH] Real\n one\n\nBody\n\nFrom: not this\n',
    ),
  ],
  ['those without a patch', `${from}Subject: S\n\nFrom: Bo <bo@example.com>\n\nBody\n`],
  [
    'a pasted patch',
    mail('', `>From ${'a'.repeat(40)} Mon Sep 17 00:00:00 2001\n[PATCH] Real\nBody\n`),
  ],
  [
    'scissors',
    mail(
      '',
      'From: X <x@example.com>\n\nChat\n-- >8 -- cut here -- >8 --\nSubject: Real\n\nBody 8< -\n',
    ),
    ['--scissors'],
  ],
  ['scissors that are off', mail('', 'Chat\n-- >8 --\nBody\n')],
  ['a message id', mail('Message-Id: <1@example.com>\n'), ['-m']],
  ['Latin-1', mail('Content-Type: text/plain;\n charset="iso-8859-1"\n', 'Caf\xe9\n')],
  ['no conversion', mail('Content-Type: text/plain; charset=iso-8859-1\n', 'Caf\xe9\n'), ['-n']],
  [
    'quoted-printable',
    mail('Content-Transfer-Encoding: Quoted-Printable\n', 'A long=\n line =3D=20\n'),
  ],
  [
    'base64 with CRLF',
    `${from}Content-Transfer-Encoding: base64\n\n${base64(`Body\n${diff}`.replaceAll('\n', '\r\n'))}`,
    ['--quoted-cr=strip'],
  ],
  ['flowed text', mail('Content-Type: text/plain; format=flowed\n', 'One \ntwo\n From\n-- \nx\n')],
  ['dashes in the message', mail('', '----\n--- not yet\n')],
  [
    'nested parts',
    `${from}Content-Type: multipart/mixed; boundary="a b"\n\nPreamble\n--a b\nContent-Type: multipart/alternative; boundary="c"\n\n\n--c\nContent-Type: text/plain; charset=koi8-r\n\n\xd0\xd2\xc9\n--c--\n--a b\nContent-Transfer-Encoding: base64\n\n${base64(diff)}--a b--\n`,
  ],
] as [string, string, string[]?][])('mailinfo reads %s as Git does', (_, text, flags = []) =>
  expectSameInfo(text, flags),
);

test('mailinfo cleans random subjects as Git does', async () => {
  const piece = fc.constantFrom(
    'Re:',
    're: ',
    '[PATCH]',
    '[a]',
    '[',
    ']',
    ' ',
    '\t',
    ':',
    'word',
    '\n ',
  );
  for (const pieces of fc.sample(fc.array(piece, { maxLength: 7 }), sweep(25, 500))) {
    await expectSameInfo(subject(`${pieces.join('')}end`), pieces.length % 2 ? ['-b'] : []);
  }
});

test('mailinfo converts to the encoding asked for', async () => {
  const input = mail('Content-Type: text/plain; charset=utf-8\n', 'Café\n');
  await plaitGit(git, ['mailinfo', '--encoding=latin1', 'msg', 'patch'], { input });
  expect(readFileSync(`${git.path}/msg`, 'latin1')).toBe('Caf\xe9\n');
});

test('mailinfo names a charset that it cannot read', async () => {
  const input = Buffer.from(
    mail('Content-Type: text/plain; charset=klingon\n', '\xe9\n'),
    'latin1',
  );
  const { status, stderr } = await plaitGit(git, ['mailinfo', 'msg', 'patch'], { input });
  expect([status, stderr]).toEqual([1, expect.stringContaining('klingon')]);
});

test('any text survives a header, and adds no other', () => {
  const unit = fc.constantFrom(
    'a',
    ' b',
    'é',
    '日本',
    '😀',
    '=?',
    '_',
    '\n',
    '\r',
    'Bcc: x',
    'word'.repeat(9),
  );
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 40, size: 'max' }), (text) => {
      const bytes = toByteString(`x${text}`);
      const { headers, rest } = parseEntity(`${formatTextHeader('Subject: ', bytes)}\n`);
      expect([headers.length, rest]).toEqual([1, '']);
      expect(decodeWords(headerValue(headers, 'subject')!)).toBe(bytes);
    }),
  );
});

test('mailsplit splits as Git does', async () => {
  const start = 'From someone Mon Sep 17 00:00:00 2001\n';
  const mailbox = saved(
    `\n${start}A: 1\r\n\nFrom here on\n>From x\n>>From y\nFrom 10:30 on\n${start}B: 2\n`,
  );
  const maildir = new TestRepository(tempFolder());
  maildir.write({ 'cur/10': 'C: 10\n', 'cur/9': 'C: 9\n', 'new/1': 'N: 1\n', 'cur/.hidden': 'x' });
  const bare = saved(`A: 1\n\n${start}`);
  for (const args of [
    [mailbox, maildir.path],
    ['--mboxrd', '--keep-cr', '-d3', '-f7', mailbox],
    ['-b', bare],
    [bare],
  ]) {
    const [ours, theirs] = [tempFolder(), tempFolder()];
    const { status, stdout } = git.run(['mailsplit', `-o${theirs}`, ...args]);
    expect(await plaitGit(git, ['mailsplit', `-o${ours}`, ...args])).toMatchObject({
      status,
      stdout,
    });
    expect(filesIn(ours)).toEqual(filesIn(theirs));
  }
});
