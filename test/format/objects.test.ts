import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatCommit, parseCommit, splitMessage } from '../../core/format/commit';
import { CommitHead } from '../../core/format/commit-head';
import { PlaitError } from '../../core/format/errors';
import { sha1 } from '../../core/format/hash';
import { hashObject } from '../../core/format/object';
import { quotePath, unquotePath } from '../../core/format/quote';
import { formatTag, parseTag } from '../../core/format/tag';
import { formatTree, Mode, parseTree } from '../../core/format/tree';
import { TestRepository } from '../support/git';

const id = 'ab'.repeat(20);
const person = 'A Name <a@example.com> 1700000000 +0530';
const signedCommit =
  `tree ${sha1.emptyTree}\nparent ${id}\nauthor ${person}\ncommitter ${person}\n` +
  'encoding ISO-8859-1\ngpgsig -----BEGIN-----\n \n abc\n -----END-----\n\nCaf\xe9\n\nBody\n';
const tag = `object ${id}\ntype commit\ntag v1\ntagger ${person}\n\nRelease\n`;
const bytes = (text) => Buffer.from(text, 'latin1');
const byteStrings = fc
  .uint8Array({ min: 1, minLength: 1 })
  .map((raw) => Buffer.from(raw).toString('latin1'));

test('a signed commit in a legacy encoding and a tag keep every byte', () => {
  expect(formatCommit(parseCommit(bytes(signedCommit), id)).toString('latin1')).toBe(signedCommit);
  expect(formatTag(parseTag(bytes(tag), id)).toString('latin1')).toBe(tag);
});

test('a tree gets the id that Git gives it, whatever its names', () => {
  const repo = TestRepository.init();
  const names = fc
    .oneof(fc.stringMatching(/^a[-.0 A\n]?b?$/), byteStrings)
    .filter((name) => !name.includes('/'));
  const entry = fc.record({
    name: names,
    mode: fc.constantFrom(Mode.tree, Mode.file, Mode.symlink),
    id: fc.constant(id),
  });
  fc.assert(
    fc.property(
      fc.uniqueArray(entry, { selector: ({ name }) => name, minLength: 1 }),
      (entries) => {
        const listing = entries.map(
          ({ mode, name }) =>
            `${mode.toString(8)} ${mode === Mode.tree ? 'tree' : 'blob'} ${id}\t${name}\0`,
        );
        const tree = formatTree(entries);
        expect(hashObject('tree', tree, sha1)).toBe(
          repo.gitWithInput(bytes(listing.join('')), 'mktree', '-z', '--missing'),
        );
        expect(new Set(parseTree(tree, id))).toEqual(new Set(entries));
      },
    ),
    { numRuns: 40 },
  );
});

const mutated = (sound) =>
  fc
    .array(fc.tuple(fc.nat(sound.length), fc.nat(3), fc.stringMatching(/^[ \n<>0a+]{0,2}$/)), {
      maxLength: 3,
    })
    .map((edits) =>
      bytes(
        edits.reduce(
          (text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut),
          sound,
        ),
      ),
    );

test.each([
  ['commit', parseCommit, signedCommit],
  ['tag', parseTag, tag],
  ['tree', parseTree, formatTree([{ mode: Mode.file, name: 'a', id }]).toString('latin1')],
])('a damaged %s parses or gives an error that names it', (_, parse, sound) => {
  fc.assert(
    fc.property(mutated(sound), (data) => {
      try {
        parse(data, id);
      } catch (error) {
        expect(error).toBeInstanceOf(PlaitError);
        expect(error.message).toContain(id);
      }
    }),
    { numRuns: 1000 },
  );
});

test('the quick reader of commits agrees with the full one wherever it answers', () => {
  const head = new CommitHead(20);
  let answered = 0;
  fc.assert(
    fc.property(mutated(signedCommit), fc.nat(600), (data, cut) => {
      if (!head.parse(Math.min(cut, data.copy(head.bytes)))) return;
      answered++;
      const { tree, parents, committer } = parseCommit(data, id);
      const ids = Buffer.from(head.ids.subarray(0, 20 + head.parentCount * 20)).toString('hex');
      expect([ids, head.date]).toEqual([tree + parents.join(''), committer.time ?? 0]);
    }),
    { numRuns: 5000 },
  );
  expect(answered).toBeGreaterThan(500);
});

test('subject and body are those of Git', () => {
  const repo = TestRepository.init();
  for (const message of [
    '',
    'One',
    '\n\nTwo  \nlines\n \n\nBody\n\nMore\n',
    'CRLF\r\n\r\nBody\r\n',
    'Voil\xc3\xa0\n',
  ]) {
    const commit = repo.gitWithInput(bytes(message), 'commit-tree', sha1.emptyTree);
    const { subject, body } = splitMessage(message);
    expect(`${subject}|${body}|`).toBe(repo.git('log', '--format=%s|%b|', commit));
  }
});

test('any path survives quoting', () => {
  fc.assert(
    fc.property(byteStrings, (path) => {
      const quoted = quotePath(path);
      expect(quoted).toMatch(/^[\x20-\x7e]*$/);
      expect(unquotePath(quoted)?.path ?? quoted).toBe(path);
    }),
  );
});
