import { describe, expect, test } from 'vitest';
import { LineTable } from '../../core/diff/line-table';
import { findRegions } from '../../core/merge/regions';
import { mapThree } from '../../core/merge/sides';
import { compareTexts, conflictStyles, mergeText } from '../../core/merge/text';
import { expectSameAsGit, plaitGit } from '../support/cli';
import { tempFolder, TestRepository } from '../support/git';
import { seededRandom } from '../support/random';
import { filesOf, seeds } from '../support/worktree';
import { randomTexts } from './scenarios';

const buffersOf = (texts) => mapThree(texts, (text: string) => Buffer.from(text));

describe('merge-file', () => {
  const folder = () => new TestRepository(tempFolder());
  const conflicting = { base: 'a\nb\nc\n', ours: 'a\nB\nc\n', theirs: 'a\nX\nc\n' };

  test('gives what Git gives for random texts', async () => {
    const place = folder();
    let conflicted = 0;
    for (const seed of seeds(150)) {
      const { pick } = seededRandom(seed);
      place.write(randomTexts(seed));
      const style = pick(['', '', '--diff3', '--zdiff3']);
      const other = pick([
        '',
        '',
        '',
        '--ours',
        '--theirs',
        '--union',
        '--marker-size=3',
        '-L mine',
      ]);
      const command = `merge-file -p ${style} ${other} ours base theirs`.replace(/ +/g, ' ');
      if ((await expectSameAsGit(place, command)).status > 0) conflicted++;
    }
    expect(conflicted).toBeGreaterThan(40);
  });

  test('writes into the current file, in the configured style', async () => {
    const [one, other] = [TestRepository.init(), TestRepository.init()];
    const args = ['merge-file', 'ours', 'base', 'theirs'];
    for (const each of [one, other]) {
      each.write(conflicting);
      each.git('config', 'merge.conflictStyle', 'diff3');
    }
    expect((await plaitGit(one, args)).status).toBe(other.run(args).status);
    expect(filesOf(one)).toEqual(filesOf(other));
    expect(filesOf(one).ours).toContain('||||||| base');
  });

  test('merges blobs by id', async () => {
    const repository = TestRepository.init();
    repository.commit('three', { ...conflicting, theirs: 'a\nb\nc\nd\n' });
    const names = ['HEAD:ours', 'HEAD:base', 'HEAD:theirs'];
    const { stdout } = await plaitGit(repository, ['merge-file', '--object-id', ...names]);
    expect(repository.git('cat-file', 'blob', stdout.trim())).toBe('a\nB\nc\nd');
  });

  test('refuses binary and missing files, and changes nothing', async () => {
    const place = folder();
    place.write({ ...conflicting, binary: 'a\0' });
    for (const other of ['binary', 'absent']) {
      const { stderr } = await expectSameAsGit(place, `merge-file ours base ${other}`);
      expect(stderr).toContain(`'${other}'`);
    }
    expect(filesOf(place).ours).toBe(conflicting.ours);
  });

  test('counts at most 127 conflicts', async () => {
    const place = folder();
    const text = (word) =>
      Array.from({ length: 200 }, (_, at) => `${word}\n${`same ${at}\n`.repeat(4)}`);
    place.write(mapThree(conflicting, (_, key) => text(key).join('')));
    expect((await expectSameAsGit(place, 'merge-file -p ours base theirs')).status).toBe(127);
  });
});

describe('regions', () => {
  test('say who changed what', () => {
    const table = new LineTable();
    const texts = { base: 'a b c d e f g h', ours: 'A b c d E f G h', theirs: 'a b C C d E f h' };
    const items = mapThree(texts, (text) => table.add(Buffer.from(text.replaceAll(' ', '\n'))).ids);
    const changed = findRegions(items).filter(({ kind }) => kind !== 'stable');
    expect(changed.map(({ kind }) => kind)).toEqual(['ours', 'theirs', 'alike', 'conflict']);
    expect(changed[3]).toMatchObject({
      base: { start: 6, end: 7 },
      ours: { start: 6, end: 7 },
      theirs: { start: 7, end: 7 },
    });
  });

  test.each(conflictStyles)('cover all three texts and are true to their kind in %s', (style) => {
    for (const seed of seeds(300)) {
      const texts = randomTexts(seed);
      const { lines, regions } = compareTexts(buffersOf(texts), { style });
      const parts = regions.map((region) =>
        mapThree(region, ({ start, end }, key) => lines[key].text(start, end)),
      );
      expect(mapThree(texts, (_, key) => parts.map((part) => part[key]).join(''))).toEqual(texts);
      parts.forEach(({ base, ours, theirs }, at) => {
        const { kind } = regions[at];
        if (kind === 'stable' || kind === 'theirs') expect(ours).toBe(base);
        if (kind === 'stable' || kind === 'ours') expect(theirs).toBe(base);
        if (kind === 'alike') expect(ours).toBe(theirs);
      });
    }
  });

  test('a side that changed nothing gives way', () => {
    for (const seed of seeds(100)) {
      const { base, ours } = buffersOf(randomTexts(seed));
      const merged = { content: ours, conflicts: 0 };
      expect(mergeText({ base, ours, theirs: base })).toEqual(merged);
      expect(mergeText({ base, ours: base, theirs: ours })).toEqual(merged);
      expect(mergeText({ base, ours, theirs: ours })).toEqual(merged);
    }
  });
});
