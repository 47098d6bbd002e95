import { toByteString, type ByteString } from '../../format/bytes';
import { hasErrorCode } from '../../format/errors';
import { flag, UsageError } from '../../format/options';
import { formatPerson } from '../../format/person';
import { editorOf } from '../../operations/message';
import { identityOf } from '../../store/identity';
import { Programs, type Place } from '../../store/programs/programs';
import { defineCommand, expectOperands } from '../command';
import { placeOf } from '../place';

type Value = ByteString | ByteString[] | undefined;

function variablesOf(place: Place): Map<string, () => Value> {
  const { env, config } = place;
  const bytes = (text?: string) => text && toByteString(text);
  const editor = () => {
    try {
      return bytes(editorOf({ programs: new Programs(place) }).command);
    } catch (error) {
      if (hasErrorCode(error, 'program-failed')) return undefined;
      throw error;
    }
  };
  const userFile = (name: string) => `${env.XDG_CONFIG_HOME || `${env.HOME}/.config`}/git/${name}`;
  const ownConfig = env.GIT_CONFIG_GLOBAL
    ? [env.GIT_CONFIG_GLOBAL]
    : [userFile('config'), `${env.HOME}/.gitconfig`];
  return new Map<string, () => Value>([
    ['GIT_COMMITTER_IDENT', () => formatPerson(identityOf(place, 'committer'))],
    ['GIT_AUTHOR_IDENT', () => formatPerson(identityOf(place, 'author'))],
    ['GIT_EDITOR', editor],
    [
      'GIT_SEQUENCE_EDITOR',
      () => bytes(env.GIT_SEQUENCE_EDITOR) ?? config.get('sequence.editor') ?? editor(),
    ],
    [
      'GIT_PAGER',
      () =>
        (bytes(env.GIT_PAGER) ?? config.get('core.pager') ?? bytes(env.PAGER) ?? 'less') || 'cat',
    ],
    ['GIT_DEFAULT_BRANCH', () => config.get('init.defaultBranch') ?? 'master'],
    ['GIT_SHELL_PATH', () => (process.platform === 'win32' ? 'sh' : '/bin/sh')],
    ['GIT_ATTR_SYSTEM', () => (env.GIT_ATTR_NOSYSTEM ? undefined : '/etc/gitattributes')],
    [
      'GIT_ATTR_GLOBAL',
      () => bytes(config.getPath('core.attributesFile') ?? userFile('attributes')),
    ],
    [
      'GIT_CONFIG_SYSTEM',
      () =>
        env.GIT_CONFIG_NOSYSTEM ? undefined : bytes(env.GIT_CONFIG_SYSTEM ?? '/etc/gitconfig'),
    ],
    ['GIT_CONFIG_GLOBAL', () => ownConfig.map(toByteString)],
  ]);
}

export default defineCommand({
  summary: 'Print who you are taken for, your editor, and other values that have several sources',
  usage: ['(-l | <variable>)'],
  options: { list: flag('-l', 'list the configuration and every variable') },
  run(context, { options, operands }) {
    expectOperands(operands, options.list ? 0 : 1);
    const { stdout } = context;
    const place = placeOf(context);
    const variables = variablesOf(place);
    if (!options.list) {
      const read = variables.get(operands[0]);
      if (!read) throw new UsageError(`The variables are ${[...variables.keys()].join(', ')}.`);
      const value = read();
      return value === undefined ? 1 : stdout.line([value].flat().join('\n'));
    }
    for (const { key, value } of place.config.entries)
      stdout.line(value === null ? key : `${key}=${value}`);
    for (const [name, read] of variables) {
      try {
        for (const value of [read() ?? []].flat()) stdout.line(`${name}=${value}`);
      } catch (error) {
        if (!hasErrorCode(error, 'missing-identity')) throw error;
      }
    }
  },
});
