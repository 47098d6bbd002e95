import type { ByteString } from '../../format/bytes';
import { choice, flag, list, text, type OptionValues } from '../../format/options';
import { RefListing } from '../../history/ref-query/listing';
import { selectRefs, type RefCriteria } from '../../history/ref-query/selection';
import type { Ref } from '../../store/refs/ref-store';
import type { Command } from '../command';
import type { Context } from '../context';
import { signatureAtom } from './signature-atom';

const filterOptions = {
  contains: list('--contains <commit>', 'only those that contain it'),
  noContains: list('--no-contains <commit>', 'only those that do not'),
  merged: list('--merged <commit>', 'only those that it contains'),
  noMerged: list('--no-merged <commit>', 'only those that it does not'),
  pointsAt: list('--points-at <object>', 'only those that point at it'),
};

/** What `for-each-ref`, `branch` and `tag` share. */
export const queryOptions = {
  ...filterOptions,
  sort: list('--sort <key>', 'a field; - before it reverses, version: orders numbers'),
  ignoreCase: flag('-i, --ignore-case', 'in patterns and sorting'),
  format: text('--format <format>', 'text with %(fields)'),
  omitEmpty: flag('--omit-empty', 'print no line where the format comes to nothing'),
  colour: choice('--color[=<when>]', 'obey %(color:...)', ['always', 'never', 'auto']),
};

export const listingOptions = {
  list: flag('-l, --list', 'list those that match the patterns'),
  ...queryOptions,
};

export type ListingValues = OptionValues<typeof listingOptions>;

export function asksForList(values: ListingValues): boolean {
  return (
    !!values.list || Object.keys(filterOptions).some((key) => values[key as keyof ListingValues])
  );
}

/** As the last argument, `--merged` and its kin mean HEAD. */
export function withImpliedHead(command: Command): Command {
  const isOpen = (args: ByteString[]) => /^--(no-)?(contains|merged)$/.test(args.at(-1) ?? '');
  return {
    summary: command.summary,
    execute: (context, args, name) =>
      command.execute(context, isOpen(args) ? [...args, 'HEAD'] : args, name),
  };
}

/** Selects and sorts. `setting` is the configuration key that holds further sort keys. */
export function listRefs(
  context: Context,
  found: Ref[],
  values: ListingValues & RefCriteria,
  setting?: string,
) {
  const { repository } = context;
  const listing = new RefListing(repository, selectRefs(repository, found, values), {
    ignoreCase: values.ignoreCase,
    moreObjectAtoms: signatureAtom(context),
  });
  const keys = [...(setting ? repository.config.getAll(setting) : []), ...(values.sort ?? [])];
  return { listing, refs: listing.sorted(keys.map((key) => listing.sortKey(key))) };
}

export function hasColour({ repository }: Context, { colour }: ListingValues): boolean {
  return (colour ?? repository.config.get('color.ui')) === 'always';
}

export function printRefs(
  { stdout }: Context,
  refs: Ref[],
  print: (ref: Ref) => ByteString,
  { omitEmpty }: ListingValues,
): void {
  for (const ref of refs) {
    const line = print(ref);
    if (line !== '' || !omitEmpty) stdout.line(line);
  }
}
