import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { constant, either, flag, list, type OptionValues } from '../../format/options';
import { patternMatcher, type PatternSyntax } from '../../format/patterns/pattern';
import type { Person } from '../../format/person';
import type { Config } from '../../store/config/config';
import type { Repository } from '../../store/repository';
import { readRecodedCommit } from '../commit-encoding';

export const commitFilterOptions = {
  authors: list('--author <pattern>', 'only commits by a matching author'),
  committers: list('--committer <pattern>', 'only commits by a matching committer'),
  messages: list('--grep <pattern>', 'only commits with a matching message'),
  allMatch: flag('--all-match', 'every --grep must match'),
  invertGrep: flag('--invert-grep', 'no --grep may match'),
  ignoreCase: flag('-i, --regexp-ignore-case', 'patterns ignore case'),
  patternSyntax: either(
    constant('--basic-regexp', 'patterns are POSIX basic expressions', 'basic'),
    constant('-E, --extended-regexp', 'patterns are POSIX extended expressions', 'extended'),
    constant('-F, --fixed-strings', 'patterns are plain text', 'fixed'),
  ),
};

function configuredSyntax(config: Config): PatternSyntax {
  const type = config.get('grep.patternType') ?? 'default';
  if (type === 'default') return config.getBoolean('grep.extendedRegexp') ? 'extended' : 'basic';
  if (type === 'basic' || type === 'extended' || type === 'fixed') return type;
  const message = `grep.patternType=${type} is not supported. Pass -E, -F or --basic-regexp.`;
  throw new PlaitError('bad-config', message);
}

/** Undefined when the options select every commit. `identify` applies a mailmap. */
export function commitFilter(
  repository: Repository,
  options: OptionValues<typeof commitFilterOptions>,
  identify = (person: Person) => person,
): ((id: ObjectId) => boolean) | undefined {
  if (!options.authors && !options.committers && !options.messages) return undefined;
  const syntax = options.patternSyntax ?? configuredSyntax(repository.config);
  const compile = (pattern: ByteString) =>
    patternMatcher(pattern, { syntax, ignoreCase: options.ignoreCase, byLine: true });
  const personTest = (patterns: ByteString[] | undefined) => {
    const matchers = patterns?.map(compile);
    return (person: Person) => {
      if (!matchers) return true;
      const { name, email } = identify(person);
      return matchers.some((matches) => matches(`${name} <${email}>`));
    };
  };
  const [isAuthor, isCommitter] = [options.authors, options.committers].map(personTest);
  const messageMatchers = options.messages?.map(compile);
  const quantifier = options.allMatch && !options.invertGrep ? 'every' : 'some';
  return (id) => {
    const { author, committer, message } = readRecodedCommit(repository.objects, id);
    if (!isAuthor(author) || !isCommitter(committer)) return false;
    const lines = message.replace(/\n$/, '');
    const found = messageMatchers?.[quantifier]((matches) => message !== '' && matches(lines));
    return found === undefined || found !== (options.invertGrep ?? false);
  };
}
