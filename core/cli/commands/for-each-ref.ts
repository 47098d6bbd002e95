import { flag, integer, list, text, UsageError } from '../../format/options';
import { compileRefFormat } from '../../history/ref-query/ref-format';
import { rootRefs } from '../../history/ref-query/selection';
import {
  hasColour,
  listRefs,
  printRefs,
  queryOptions,
  withImpliedHead,
} from '../branches/ref-listing';
import { defineCommand } from '../command';

const languages = ['shell', 'perl', 'python', 'tcl'] as const;

export default withImpliedHead(
  defineCommand({
    summary: 'List refs, with any facts about them and in any order',
    usage: ['[<options>] [--stdin | <pattern>...]'],
    options: {
      ...queryOptions,
      count: integer('--count <n>', 'stop after this many'),
      exclude: list('--exclude <pattern>', 'leave out those that match'),
      startAfter: text('--start-after <name>', 'only those whose names come later'),
      stdin: flag('--stdin', 'read the patterns from standard input'),
      hasRoots: flag('--include-root-refs', 'also list HEAD and the refs beside it'),
      shell: flag('-s, --shell', 'quote the fields for a shell'),
      perl: flag('-p, --perl', 'for Perl'),
      python: flag('--python', 'for Python'),
      tcl: flag('--tcl', 'for Tcl'),
    },
    run(context, { options, operands }) {
      const { repository } = context;
      const { count = 0, startAfter, format = '%(objectname) %(objecttype)\t%(refname)' } = options;
      const [quoting, rival] = languages.filter((language) => options[language]);
      if (rival) throw new UsageError(`Give --${quoting} or --${rival}, not both.`);
      if (count < 0) throw new UsageError('--count cannot be negative.');
      if (options.stdin && operands.length > 0) throw new UsageError('--stdin takes no patterns.');
      if (startAfter !== undefined && (options.sort ?? options.stdin ?? operands.at(0))) {
        throw new UsageError('--start-after does not go with --sort, --stdin or patterns.');
      }
      const patterns = options.stdin
        ? [...context.stdin.lines()].map((line) => line.replace(/\r$/, ''))
        : operands;
      // With one pattern, only its folder need be read.
      const isNarrow = patterns.length === 1 && !options.ignoreCase;
      const folder = (isNarrow && /^refs\/\w+(\/|$)/.exec(patterns[0])?.[0]) || 'refs/';
      const found = [
        ...(options.hasRoots ? rootRefs(repository) : []),
        ...repository.refs.list(folder.slice(0, folder.lastIndexOf('/') + 1)),
      ].filter(({ name }) => name > (startAfter ?? ''));
      const { listing, refs } = listRefs(context, found, {
        ...options,
        patterns,
        matchesPaths: true,
      });
      const style = { quoting, hasColour: hasColour(context, options) };
      const print = compileRefFormat(format, (spelling) => listing.atom(spelling), style);
      printRefs(context, refs.slice(0, count || undefined), print, options);
    },
  }),
);
