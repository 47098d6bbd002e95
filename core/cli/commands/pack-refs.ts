import { flag, list } from '../../format/options';
import { wildmatch } from '../../format/patterns/wildmatch';
import { packRefs } from '../../store/refs/ref-maintenance';
import { defineCommand, expectOperands } from '../command';

export default defineCommand({
  summary: 'Gather refs into one file, or compact the reftables',
  usage: ['[--all] [--include <pattern>] [--exclude <pattern>]'],
  options: {
    all: flag('--[no-]all', 'all refs rather than tags alone'),
    prune: flag('--prune', 'remove the loose files, as is always done'),
    include: list('--include <pattern>', 'these refs rather than tags'),
    exclude: list('--exclude <pattern>', 'not these refs'),
  },
  run({ repository }, { options: { all, include = ['refs/tags/*'], exclude = [] }, operands }) {
    expectOperands(operands, 0);
    const matches = (patterns: string[], name: string) =>
      patterns.some((it) => wildmatch(it, name));
    packRefs(repository, (name) => (!!all || matches(include, name)) && !matches(exclude, name));
  },
});
