import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { isValidRefName } from './ref-names';

export interface Refspec {
  /** Empty in a push that deletes, and in `:`, which pushes matching branches. */
  source: ByteString;
  /** Null when there is no colon. */
  destination: ByteString | null;
  force: boolean;
  /** `^source`: leaves out what other refspecs would take. */
  negative: boolean;
  isPattern: boolean;
}

function isSound(spec: Refspec, direction: 'fetch' | 'push'): boolean {
  const { source, destination, isPattern } = spec;
  const isName = (side: ByteString) =>
    isValidRefName(side, { allowOneLevel: true, allowPattern: isPattern });
  if (spec.negative) return destination === null && isName(source);
  if (destination && (destination.includes('*') !== isPattern || !isName(destination)))
    return false;
  if (direction === 'fetch')
    return isPattern ? !!destination && isName(source) : !source || isName(source);
  if (destination === '') return source === '';
  // What is pushed to a named destination may be any revision.
  return (destination !== null && !isPattern) || isName(source);
}

export function parseRefspec(text: ByteString, direction: 'fetch' | 'push'): Refspec {
  const sides = text.replace(/^[+^]/, '');
  const colon = sides.lastIndexOf(':');
  const source = colon < 0 ? sides : sides.slice(0, colon);
  const spec: Refspec = {
    source: source === '@' ? 'HEAD' : source,
    destination: colon < 0 ? null : sides.slice(colon + 1),
    force: text.startsWith('+'),
    negative: text.startsWith('^'),
    isPattern: source.includes('*'),
  };
  if (isSound(spec, direction)) return spec;
  throw new PlaitError(
    'bad-argument',
    `"${toDisplayText(text)}" is not a valid refspec. Write it as [+]source:destination, with one * on both sides or on neither.`,
  );
}

/** Carries a name that matches `from` over to `to`; null when it does not match. */
function translate(name: ByteString, from: ByteString, to: ByteString): ByteString | null {
  if (!from.includes('*')) return name === from ? to : null;
  const [before, after] = from.split('*');
  const fits = name.length >= from.length - 1 && name.startsWith(before) && name.endsWith(after);
  return fits ? to.replace('*', () => name.slice(before.length, name.length - after.length)) : null;
}

export function isExcludedByRefspecs(specs: Refspec[], name: ByteString): boolean {
  return specs.some(({ negative, source }) => negative && translate(name, source, '') !== null);
}

/** Where the first refspec that takes this full name puts it. */
export function mapToDestination(specs: Refspec[], name: ByteString): ByteString | null {
  if (isExcludedByRefspecs(specs, name)) return null;
  const mapped = specs.map(
    ({ source, destination }) => destination && translate(name, source, destination),
  );
  return mapped.find(Boolean) ?? null;
}

/** The other way: which ref a remote-tracking branch stands for. */
export function mapToSource(specs: Refspec[], name: ByteString): ByteString | null {
  const mapped = specs.map(
    ({ source, destination }) => destination && translate(name, destination, source),
  );
  return mapped.find((source) => source && !isExcludedByRefspecs(specs, source)) ?? null;
}
