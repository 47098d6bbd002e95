import { toDisplayText } from '../../format/bytes';
import { flag, text, UsageError } from '../../format/options';
import { isAttributeName, type AttributeValue } from '../../format/patterns/attribute-rules';
import { resolveTree } from '../../history/revisions/revision';
import { Attributes } from '../../store/attributes';
import { defineCommand } from '../command';
import { pathPrinter, pathsFromInput, typedPath } from '../working-tree';

function describe(value: AttributeValue | undefined): string {
  return value === true ? 'set' : value === false ? 'unset' : (value ?? 'unspecified');
}

export default defineCommand({
  summary: 'Show the attributes of paths',
  usage: ['[-a | <attribute>...] [--] <path>...', '--stdin [-z] [-a | <attribute>...]'],
  options: {
    all: flag('-a, --all', 'show every attribute that is specified'),
    cached: flag('--cached', 'read .gitattributes from the index only'),
    source: text('--source <tree>', 'read .gitattributes from this tree'),
    stdin: flag('--stdin', 'read the paths from standard input'),
    nul: flag('-z', 'end input and output with NULs'),
  },
  run(context, { options, operands, beforeDashes, afterDashes }) {
    const { all = false, stdin = false, nul, source } = options;
    const nameCount = afterDashes || (stdin && !all) ? beforeDashes.length : +!all;
    const [names, typedPaths] = [operands.slice(0, nameCount), operands.slice(nameCount)];
    if (all === names.length > 0) throw new UsageError('Give either attributes or --all.');
    if (stdin === typedPaths.length > 0) throw new UsageError('Give either paths or --stdin.');
    const invalid = names.find((name) => !isAttributeName(name));
    if (invalid !== undefined) {
      context.report('error', `'${toDisplayText(invalid)}' is not the name of an attribute.`);
      return 255;
    }
    const { repository, stdout } = context;
    const attributes = new Attributes(
      repository,
      source === undefined
        ? { from: options.cached ? 'index' : 'worktree' }
        : { from: 'tree', tree: resolveTree(repository, source) },
    );
    const show = pathPrinter(context, nul);
    const namesMet = new Set<string>();
    for (const typed of stdin ? pathsFromInput(context, nul) : typedPaths) {
      const spelled = typedPath(context, typed);
      const path = spelled.replace(/\/$/, '');
      const values = attributes.of(path, path !== spelled);
      if (all) for (const name of attributes.namesMetFor(path)) namesMet.add(name);
      for (const name of all ? [...namesMet].filter((met) => values.has(met)) : names) {
        const fields = [show(typed), name, describe(values.get(name))];
        stdout.write(nul ? `${fields.join('\0')}\0` : `${fields.join(': ')}\n`);
      }
    }
    return 0;
  },
});
