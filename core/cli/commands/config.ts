import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { constant, either, UsageError, type OptionSet } from '../../format/options';
import { defineCommand, expectOperands, type Command } from '../command';
import {
  displayOptions,
  getOptions,
  placeOptions,
  selectionOptions,
  setOptions,
  typeOptions,
  type ConfigOptions,
} from '../config/options';
import { getSetting, listSettings } from '../config/reading';
import { changeSection, setSetting, unsetSetting } from '../config/writing';
import type { Context } from '../context';

interface Action {
  summary: string;
  operands: string[];
  options: OptionSet;
  run(context: Context, options: ConfigOptions, ...operands: ByteString[]): number | void;
}

const actions = {
  list: { summary: 'List every setting', operands: [], options: displayOptions, run: listSettings },
  get: {
    summary: 'Print the value of a setting',
    operands: ['<name>'],
    options: { ...displayOptions, ...selectionOptions, ...getOptions },
    run: getSetting,
  },
  set: {
    summary: 'Change or add a setting',
    operands: ['<name>', '<value>'],
    options: { ...typeOptions, ...selectionOptions, ...setOptions },
    run: setSetting,
  },
  unset: {
    summary: 'Remove a setting',
    operands: ['<name>'],
    options: selectionOptions,
    run: unsetSetting,
  },
  'rename-section': {
    summary: 'Rename a section',
    operands: ['<old>', '<new>'],
    options: {},
    run: changeSection,
  },
  'remove-section': {
    summary: 'Remove a section',
    operands: ['<name>'],
    options: {},
    run: changeSection,
  },
} satisfies Record<string, Action>;

function perform(context: Context, action: Action, options: ConfigOptions, operands: ByteString[]) {
  expectOperands(operands, action.operands.length);
  if (options.fixedValue && options.pattern === undefined) {
    throw new UsageError('--fixed-value needs a value to look for.');
  }
  try {
    return action.run(context, options, ...operands);
  } catch (error) {
    if (!(error instanceof PlaitError) || typeof error.data?.status !== 'number') throw error;
    context.report('error', error.message);
    return error.data.status;
  }
}

function subcommand(action: Action): Command {
  return defineCommand({
    summary: action.summary,
    usage: [['[<options>]', ...action.operands].join(' ')],
    options: { ...action.options, ...placeOptions },
    stopAtOperand: true,
    run: (context, { options, operands }) => perform(context, action, options, operands),
  });
}

/** A flag of the older syntax, which stands for a subcommand and some of its options. */
function mode(spelling: string, sameAs: string, implied: ConfigOptions = {}) {
  const action: Action = actions[sameAs.split(' ')[0] as keyof typeof actions];
  return constant(spelling, `same as ${sameAs}`, { action, implied });
}

const olderSyntax = defineCommand({
  summary: 'Read and change settings',
  usage: [
    ...Object.entries(actions).map(([name, { operands }]) =>
      [name, '[<options>]', ...operands].join(' '),
    ),
    '[<options>] <name> [<value>] [<value-pattern>]',
  ],
  options: {
    ...placeOptions,
    mode: either(
      mode('-l, --list', 'list'),
      mode('--get', 'get'),
      mode('--get-all', 'get --all', { all: true }),
      mode('--get-regexp', 'get --all --show-names --regexp', {
        all: true,
        showNames: true,
        regexp: true,
      }),
      mode('--add', 'set --append', { append: true }),
      mode('--replace-all', 'set --all', { all: true }),
      mode('--unset', 'unset'),
      mode('--unset-all', 'unset --all', { all: true }),
      mode('--rename-section', 'rename-section'),
      mode('--remove-section', 'remove-section'),
    ),
    ...displayOptions,
    fixedValue: selectionOptions.fixedValue,
    fallback: getOptions.fallback,
  },
  stopAtOperand: true,
  run(context, { options, operands }) {
    const action: Action =
      options.mode?.action ?? (operands.length > 1 ? actions.set : actions.get);
    const pattern =
      'pattern' in action.options ? operands.splice(action.operands.length, 1)[0] : undefined;
    return perform(context, action, { ...options, ...options.mode?.implied, pattern }, operands);
  },
});

export default {
  summary: olderSyntax.summary,
  execute(context, args, name) {
    const action = new Map<string, Action>(Object.entries(actions)).get(args[0]);
    if (!action) return olderSyntax.execute(context, args, name);
    return subcommand(action).execute(context, args.slice(1), `${name} ${args[0]}`);
  },
} satisfies Command;
