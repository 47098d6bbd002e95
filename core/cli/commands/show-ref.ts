import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { flag, option, type OptionValues } from '../../format/options';
import { abbreviator } from '../../store/objects/abbreviation';
import type { Ref } from '../../store/refs/ref-store';
import type { Repository } from '../../store/repository';
import { abbrevOption, readAbbreviation } from '../abbrev-option';
import { defineCommand, expectOperands } from '../command';
import type { Context } from '../context';

const options = {
  head: flag('--head', 'also show HEAD'),
  branches: flag('--branches, --heads', 'only branches'),
  tags: flag('--tags', 'only tags'),
  dereference: flag('-d, --dereference', 'also show what each tag points at'),
  hashOnly: option('-s, --hash[=<n>]', 'print only ids, of this many digits', readAbbreviation),
  abbrev: abbrevOption,
  verify: flag('--verify', 'take full names, and fail unless each exists'),
  exists: flag('--exists', 'exit with 0 if the ref exists, and with 2 if not'),
  quiet: flag('-q, --quiet', 'print nothing'),
};

type Values = OptionValues<typeof options>;

function readRef({ refs, objects }: Repository, name: ByteString): Ref | null {
  const id = refs.exists(name) && refs.resolve(name);
  if (!id) return null;
  const peeled = objects.peel(id).id;
  return peeled === id ? { name, id } : { name, id, peeled };
}

function matchingRefs(
  { repository, warn }: Context,
  values: Values,
  patterns: ByteString[],
): Ref[] {
  const prefixes = [values.branches ? 'refs/heads/' : [], values.tags ? 'refs/tags/' : []].flat();
  const surveys = (prefixes.length > 0 ? prefixes : ['refs/']).map((it) =>
    repository.refs.survey(it),
  );
  for (const { name, reason } of surveys.flatMap(({ broken }) => broken)) {
    warn(`Ignoring ${toDisplayText(name)}: ${reason}.`);
  }
  const matches = ({ name }: Ref) =>
    patterns.length === 0 || patterns.some((pattern) => `/${name}`.endsWith(`/${pattern}`));
  const head = values.head ? readRef(repository, 'HEAD') : null;
  return [head ?? [], surveys.flatMap(({ refs }) => refs.filter(matches))].flat();
}

function refWriter({ repository, stdout }: Context, values: Values): (ref: Ref) => void {
  const { abbrev, hashOnly, quiet, dereference } = values;
  const spell = abbreviator(repository, hashOnly?.length ?? (abbrev ? abbrev.length : Infinity));
  return ({ name, id, peeled }) => {
    if (quiet) return;
    stdout.line(hashOnly ? spell(id) : `${spell(id)} ${name}`);
    if (dereference && peeled) stdout.line(`${spell(peeled)} ${name}^{}`);
  };
}

export default defineCommand({
  summary: 'List refs with the ids they hold',
  usage: ['[<options>] [<pattern>...]', '--verify [<options>] <ref>...', '--exists <ref>'],
  options,
  run(context, { options: values, operands }) {
    const { repository } = context;
    if (values.exists) {
      expectOperands(operands, 1);
      return repository.refs.read(operands[0]) ? 0 : 2;
    }
    const writeRef = refWriter(context, values);
    if (!values.verify) {
      const refs = matchingRefs(context, values, operands);
      refs.forEach(writeRef);
      return refs.length > 0 ? 0 : 1;
    }
    if (operands.length === 0) throw new PlaitError('bad-argument', '--verify needs a ref.');
    for (const name of operands) {
      const ref = readRef(repository, name);
      if (!ref && values.quiet) return 1;
      if (!ref)
        throw new PlaitError('not-found', `No ref has the full name '${toDisplayText(name)}'.`);
      writeRef(ref);
    }
    return 0;
  },
});
