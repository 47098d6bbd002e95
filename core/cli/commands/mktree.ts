import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { isObjectId } from '../../format/hash';
import { flag } from '../../format/options';
import { formatTree, objectTypeOfMode, type TreeEntry } from '../../format/tree';
import type { Repository } from '../../store/repository';
import { defineCommand, expectOperands } from '../command';
import { unquotedPath } from '../working-tree';

function entryOf(
  { objects, hash }: Repository,
  line: ByteString,
  options: { nul?: boolean; missing?: boolean },
): TreeEntry {
  const refuse = (reason: string) =>
    new PlaitError('bad-argument', `'${toDisplayText(line)}' ${reason}.`);
  const [, digits, type, id = '', spelling] = /^([0-7]{5,6}) (\w+) (\w+)\t(.+)$/s.exec(line) ?? [];
  if (!isObjectId(id, hash)) throw refuse('is not a line as ls-tree prints them');
  const [mode, name] = [parseInt(digits, 8), options.nul ? spelling : unquotedPath(spelling)];
  if (!/^[^/\0]+$/.test(name)) throw refuse('needs a name with no slash in it');
  if (type !== objectTypeOfMode(mode)) throw refuse(`has the mode of a ${objectTypeOfMode(mode)}`);
  const actual = objects.info(id)?.type;
  if (!actual && !options.missing && type !== 'commit') throw objects.missing(id);
  if (actual && actual !== type) throw refuse(`names a ${actual}`);
  return { mode, name, id };
}

export default defineCommand({
  summary: 'Make a tree from lines as ls-tree prints them',
  usage: ['[-z] [--missing] [--batch]'],
  options: {
    nul: flag('-z', 'lines end in NULs'),
    missing: flag('--missing', 'allow objects that are not here'),
    batch: flag('--batch', 'make a tree at each empty line'),
  },
  run({ repository, stdin, stdout }, { options, operands }) {
    expectOperands(operands, 0);
    const entries = new Map<ByteString, TreeEntry>();
    const finish = () => {
      stdout.line(repository.objects.write('tree', formatTree([...entries.values()])));
      entries.clear();
    };
    for (const line of stdin.lines(options.nul ? '\0' : '\n')) {
      if (line === '' && options.batch) finish();
      else {
        const entry = entryOf(repository, line, options);
        if (entries.has(entry.name))
          throw new PlaitError('bad-argument', `'${toDisplayText(entry.name)}' is listed twice.`);
        entries.set(entry.name, entry);
      }
    }
    if (entries.size > 0 || !options.batch) finish();
  },
});
