import { asciiLowerCase, toDisplayText, type ByteString } from '../../format/bytes';
import { splitMessage } from '../../format/commit';
import { parseConfigBoolean } from '../../format/config/config-value';
import { dateFormatter } from '../../format/dates/date-format';
import { PlaitError } from '../../format/errors';
import { parseTrailers, trailerBlock } from '../../format/trailers';
import { describerFor } from '../naming/describe-placeholder';
import { usualPunctuation } from './decorations';
import { markOf, type ListedCommit, type Lookups } from './lookups';

export type Expander = (listed: ListedCommit) => ByteString;

const dateStyles: Record<string, ByteString> = {
  D: 'rfc',
  r: 'relative',
  t: 'unix',
  i: 'iso',
  I: 'iso-strict',
  s: 'short',
  h: 'human',
};

export function unsupportedPlaceholder(text: ByteString): PlaitError {
  const message = `The placeholder %${toDisplayText(text)} is not supported.`;
  return new PlaitError('unsupported-option', message);
}

/** The subject as `format-patch` puts it in a file name. */
export function fileNameOf(message: ByteString): ByteString {
  const [firstLine] = message.replace(/^([ \t\r]*\n)+/, '').split('\n', 1);
  return firstLine
    .replace(/[^\w.]+/g, '-')
    .replace(/\.+/g, '.')
    .replace(/^-|[-.]+$/g, '');
}

function personExpander([role, field]: ByteString, lookups: Lookups): Expander {
  const personOf = ({ id }: ListedCommit) =>
    lookups.commit(id)[role === 'a' ? 'author' : 'committer'];
  if (field === 'd' || field in dateStyles) {
    const format =
      field === 'd' ? lookups.formatDate : dateFormatter(dateStyles[field], lookups.clock);
    return (listed) => format(personOf(listed));
  }
  const part = field.toLowerCase();
  return (listed) => {
    const { name, email } = part === field ? personOf(listed) : lookups.identify(personOf(listed));
    return part === 'n' ? name : part === 'e' ? email : email.split('@', 1)[0];
  };
}

/** The %g family is empty outside a walk of a reflog. */
function reflogExpander(field: string, lookups: Lookups): Expander {
  return ({ reflog }) => {
    if (!reflog) return '';
    if (field === 's') return reflog.message;
    if (field === 'd' || field === 'D') return lookups.reflogSelector(reflog, field === 'd');
    const { name, email } = /[NE]/.test(field) ? lookups.identify(reflog.who) : reflog.who;
    return /n/i.test(field) ? name : email;
  };
}

function expandLiterals(text: ByteString): ByteString {
  return text.replace(/%(?:x([0-9a-fA-F]{2})|n|%)/g, (code, hex?: string) =>
    hex ? String.fromCharCode(parseInt(hex, 16)) : code === '%n' ? '\n' : '%',
  );
}

/** The `name=value` list of `%(trailers:...)`. A bare name has the value `true`. */
function readSettings(placeholder: ByteString, known: string[]): [string, ByteString][] {
  const list = /:(.+)\)$/s.exec(placeholder)?.[1].split(',') ?? [];
  return list.map((setting) => {
    const [, name, value = 'true'] = /^([^=]*)(?:=(.*))?$/s.exec(setting) ?? [];
    if (!known.includes(name)) throw unsupportedPlaceholder(placeholder);
    return [name, expandLiterals(value)];
  });
}

const trailerSettings = 'key only separator unfold keyonly valueonly key_value_separator'.split(
  ' ',
);

export function trailersFormatter(placeholder: ByteString): (message: ByteString) => ByteString {
  const settings = readSettings(placeholder, trailerSettings);
  if (settings.length === 0) return trailerBlock;
  const last = new Map(settings);
  const isOn = (name: string, fallback = false) =>
    last.has(name) ? parseConfigBoolean(last.get(name) ?? null) === true : fallback;
  const keys = settings
    .filter(([name]) => name === 'key')
    .map(([, key]) => asciiLowerCase(key.replace(/:$/, '')));
  const isWanted = (key: ByteString | null) =>
    key === null
      ? !isOn('only', keys.length > 0)
      : !keys.length || keys.includes(key.toLowerCase());
  return (message) => {
    const trailers = parseTrailers(message).filter(({ key }) => isWanted(key));
    const lines = trailers.map(({ key, value }) => {
      if (key === null) return value;
      const text = isOn('unfold') ? value.replace(/\n[ \t]*/g, ' ') : value;
      const parts = [isOn('valueonly') ? [] : key, isOn('keyonly') ? [] : text];
      return parts.flat().join(last.get('key_value_separator') ?? ': ');
    });
    const separator = last.get('separator');
    return separator === undefined
      ? lines.map((line) => `${line}\n`).join('')
      : lines.join(separator);
  };
}

function decorateExpander(placeholder: ByteString, lookups: Lookups): Expander {
  const settings = readSettings(placeholder, Object.keys(usualPunctuation));
  const punctuation = { ...usualPunctuation, ...Object.fromEntries(settings) };
  return ({ id }) => lookups.decorations.format(id, punctuation);
}

function letterExpanders(lookups: Lookups): Record<string, Expander> {
  const { abbreviate } = lookups;
  const messageOf = ({ id }: ListedCommit) => lookups.commit(id).message;
  return {
    H: ({ id }) => id,
    h: ({ id }) => abbreviate(id),
    T: ({ id }) => lookups.commit(id).tree,
    t: ({ id }) => abbreviate(lookups.commit(id).tree),
    P: ({ parents }) => parents.join(' '),
    p: ({ parents }) => parents.map(abbreviate).join(' '),
    m: (listed) => markOf(listed, true),
    d: decorateExpander('', lookups),
    D: decorateExpander('(decorate:prefix=,suffix=)', lookups),
    e: ({ id }) => lookups.commit(id).declaredEncoding ?? '',
    s: (listed) => splitMessage(messageOf(listed)).subject,
    f: (listed) => fileNameOf(messageOf(listed)),
    b: (listed) => splitMessage(messageOf(listed)).body,
    B: messageOf,
    N: ({ id }) => {
      if (!lookups.options.notesRefs) return '%N';
      return lookups
        .notesOn(id)
        .flatMap(({ lines }) => lines.map((line) => `${line}\n`))
        .join('');
    },
  };
}

/** The placeholders that `placeholderExpander` takes, without their `%`. */
export const placeholderSyntax =
  /[HhTtPpmdDesfbBNn]|x[0-9a-fA-F]{2}|[ac][nNeElLdDrtiIsh]|g[dDnNeEs]|\((?:trailers|decorate|describe)(?::[^)]*)?\)/;

export function placeholderExpander(placeholder: ByteString, lookups: Lookups): Expander {
  if (placeholder.startsWith('(trailers')) {
    const format = trailersFormatter(placeholder);
    return ({ id }) => format(lookups.commit(id).message);
  }
  if (placeholder.startsWith('(describe')) {
    const describe = describerFor(lookups.repository, /:(.*)\)$/s.exec(placeholder)?.[1]);
    return ({ id }) => describe(id);
  }
  if (placeholder.startsWith('(decorate')) return decorateExpander(placeholder, lookups);
  if (/^[ac]/.test(placeholder)) return personExpander(placeholder, lookups);
  if (placeholder[0] === 'g') return reflogExpander(placeholder[1], lookups);
  const literal = expandLiterals(`%${placeholder}`);
  return letterExpanders(lookups)[placeholder] ?? (() => literal);
}
