import { PlaitError } from '../../format/errors';
import { flag, text } from '../../format/options';
import { describePaths } from '../../format/path';
import { Mode } from '../../format/tree';
import { updateIndex } from '../../store/index-file';
import { writeTree } from '../../store/index-tree';
import { defineCommand, expectOperands } from '../command';

export default defineCommand({
  summary: 'Store the index as a tree',
  usage: ['[--missing-ok] [--prefix=<folder>/]'],
  options: {
    allowMissing: flag('--missing-ok', 'allow entries whose objects are missing'),
    prefix: text('--prefix <folder>', 'give the tree of this folder'),
  },
  run({ repository, stdout }, { options, operands }) {
    expectOperands(operands, 0);
    let root = '';
    updateIndex(repository, (index) => {
      const written = writeTree(repository.objects, index, options);
      root = written.id;
      return root === index.details.cacheTree?.id ? index : written.index;
    });
    const folder = (options.prefix ?? '').replace(/\/+$/, '');
    const entry = repository.objects.entryAt(root, folder);
    if (entry?.mode !== Mode.tree) {
      throw new PlaitError('not-found', `The index has no folder ${describePaths([folder])}.`);
    }
    stdout.line(entry.id);
  },
});
