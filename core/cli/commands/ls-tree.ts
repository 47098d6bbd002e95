import { formatMode } from '../../diff/change';
import { constant, either, flag, text, type OptionValues } from '../../format/options';
import { relativeTo } from '../../format/path';
import { resolveTypedPath } from '../../format/patterns/pathspec';
import { quotePath } from '../../format/quote';
import { objectTypeOfMode, type TreeEntry } from '../../format/tree';
import { resolveTree } from '../../history/revisions/revision';
import { abbreviator } from '../../store/objects/abbreviation';
import { listTree } from '../../store/objects/tree-listing';
import type { Repository } from '../../store/repository';
import { abbrevOption } from '../abbrev-option';
import { defineCommand, expectOperands } from '../command';
import { compileRecordFormat, type Fields } from '../record-format';

const start = '%(objectmode) %(objecttype) %(objectname)';

const options = {
  treesOnly: flag('-d', 'only folders'),
  recursive: flag('-r', 'go into folders'),
  showTrees: flag('-t', 'also list the folders gone into'),
  nulTerminated: flag('-z', 'end records with NUL, and do not quote names'),
  format: either(
    constant('-l, --long', 'with the size of each blob', `${start} %(objectsize:padded)\t%(path)`),
    constant('--name-only, --name-status', 'only the names', '%(path)'),
    constant('--object-only', 'only the ids', '%(objectname)'),
    text('--format <format>', 'text with %(objectname), %(path) and other fields'),
  ),
  fullName: flag('--full-name', 'print paths from the top'),
  fullTree: flag('--full-tree', 'and read them from the top'),
  abbrev: abbrevOption,
};

function fieldsOf(repository: Repository, values: OptionValues<typeof options>): Fields<TreeEntry> {
  const { objects, config } = repository;
  const prefix = values.fullName || values.fullTree ? '' : repository.prefix;
  const spell = abbreviator(repository, values.abbrev ? values.abbrev.length : Infinity);
  const quotesHighBytes = config.getBoolean('core.quotePath');
  const sizeOf = ({ mode, id }: TreeEntry) =>
    objectTypeOfMode(mode) === 'blob' ? String(objects.sizeOf(id) ?? 'BAD') : '-';
  return {
    objectmode: ({ mode }) => formatMode(mode),
    objecttype: ({ mode }) => objectTypeOfMode(mode),
    objectname: ({ id }) => spell(id),
    objectsize: sizeOf,
    'objectsize:padded': (entry) => sizeOf(entry).padStart(7),
    path: ({ name }) => {
      const path = relativeTo(prefix, prefix.startsWith(`${name}/`) ? `${name}/` : name);
      return values.nulTerminated ? path : quotePath(path, quotesHighBytes);
    },
  };
}

export default defineCommand({
  summary: 'List the entries of a tree',
  usage: ['[<options>] <tree> [<path>...]'],
  options,
  run({ repository, stdout, warn }, { options: values, operands }) {
    expectOperands(operands, 1, Infinity);
    const { treesOnly, recursive, format = `${start}\t%(path)` } = values;
    const prefix = values.fullTree ? '' : repository.prefix;
    const typed = operands.length > 1 ? operands.slice(1) : ['.'];
    const entries = listTree(repository.objects, resolveTree(repository, operands[0], warn), {
      paths: typed.map((path) => resolveTypedPath(path, prefix, repository.workTree).path),
      recursive,
      showTrees: values.showTrees ?? (treesOnly && recursive),
    });
    const formatEntry = compileRecordFormat(format, fieldsOf(repository, values), {
      escapes: true,
    });
    for (const entry of entries) {
      if (treesOnly && objectTypeOfMode(entry.mode) === 'blob') continue;
      stdout.write(formatEntry(entry) + (values.nulTerminated ? '\0' : '\n'));
    }
  },
});
