import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { flag, text } from '../../format/options';
import { invalidRefName, isStorableRefName, shortenRefName } from '../../store/refs/ref-names';
import { updateRef } from '../../store/refs/ref-transaction';
import { defineCommand, expectOperands } from '../command';

function notSymbolic(name: ByteString): PlaitError {
  return new PlaitError('not-found', `${toDisplayText(name)} is not a symbolic ref.`);
}

export default defineCommand({
  summary: 'Read, set or delete a symbolic ref',
  usage: ['[-m <reason>] <name> <ref>', '[-q] [--short] [--no-recurse] <name>', '-d [-q] <name>'],
  options: {
    quiet: flag('-q, --quiet', 'only exit with 1 for a ref that is not symbolic'),
    delete: flag('-d, --delete', 'delete the symbolic ref'),
    short: flag('--short', 'shorten the name printed'),
    recurse: flag('--[no-]recurse', 'follow a chain to its end (the default)'),
    message: text('-m <reason>', 'for the reflog'),
  },
  run(context, { options, operands }) {
    expectOperands(operands, 1, options.delete ? 1 : 2);
    const { repository } = context;
    const [name, newTarget] = operands;
    if (operands.length === 2) {
      return updateRef(repository, { name, to: { target: newTarget }, message: options.message });
    }
    if (!isStorableRefName(name)) throw invalidRefName(name);
    const target = repository.refs.read(name)?.target;
    if (target === undefined && options.quiet && !options.delete) return 1;
    if (target === undefined) throw notSymbolic(name);
    if (options.delete) return updateRef(repository, { name, from: { target }, to: null });
    const end = options.recurse === false ? target : repository.refs.follow(name).name;
    return context.stdout.line(options.short ? shortenRefName(repository.refs, end, false) : end);
  },
});
