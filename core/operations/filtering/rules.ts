import { isUtf8 } from 'node:buffer';
import { asciiLowerCase, toBuffer, toByteString, toDisplayText } from '../../format/bytes';
import type { ByteString } from '../../format/bytes';
import { PlaitError, toFailure } from '../../format/errors';
import { parsePathspec, resolveTypedPath, type Pathspec } from '../../format/patterns/pathspec';
import type { Person } from '../../format/person';
import { unquotePath } from '../../format/quote';
import { cleanIdentityPart } from '../../store/identity';

/** The built-in filters. Texts are as typed, and an empty one asks for nothing. */
export interface FilterRules {
  /** Becomes the root, before `paths` are looked for. */
  subfolder?: string;
  /** Pathspecs from the top. One in C quotes is exactly that path. */
  paths?: string[];
  /** `find` is a whole name or a whole e-mail, in any case. */
  person?: { find: string; name: string; email: string };
  text?: { find: string; replacement: string; isPattern: boolean };
}

const refusal = (message: string) => new PlaitError('bad-argument', message);

/** A path from the top, with no slash at either end. */
export function folderFrom(typed: ByteString): ByteString {
  return resolveTypedPath(typed.replace(/^\/+/, ''), '').path.replace(/\/$/, '');
}

export function pathspecFrom(lines: readonly string[]): Pathspec {
  const items = lines.map((line) => {
    const quoted = unquotePath(toByteString(line));
    return quoted?.rest === '' ? `:(literal)${quoted.path}` : toByteString(line).replace(/^\//, '');
  });
  return parsePathspec(items);
}

/** Gives the very same person where nothing changes. */
export function personRule(rule: FilterRules['person']): (person: Person) => Person {
  const find = asciiLowerCase(toByteString(rule?.find.trim() ?? ''));
  if (!rule || find === '') return (person) => person;
  if (/[<>\n\0]/.test(rule.name + rule.email))
    throw refusal('A name or an e-mail cannot hold < or >. Give each in its own field.');
  const [name, email] = [rule.name, rule.email].map((it) => cleanIdentityPart(toByteString(it)));
  return (person) => {
    if (asciiLowerCase(person.name) !== find && asciiLowerCase(person.email) !== find)
      return person;
    const changed = { ...person, name: name || person.name, email: email || person.email };
    return changed.name === person.name && changed.email === person.email ? person : changed;
  };
}

export function textRule(rule: FilterRules['text']): (message: ByteString) => ByteString {
  if (!rule?.find) return (message) => message;
  const { find, replacement } = rule;
  if (replacement.includes('\0'))
    throw refusal('A commit message cannot hold a NUL character. Remove it.');
  const [oldBytes, newBytes] = [find, replacement].map(toByteString);
  if (!rule.isPattern) return (message) => message.replaceAll(oldBytes, () => newBytes);
  let pattern: RegExp;
  try {
    pattern = new RegExp(find, 'gm');
  } catch (error) {
    const reason = (error instanceof Error ? error : toFailure(error)).message.split(': ').at(-1);
    throw refusal(`The text to find is no regular expression: ${reason}.`);
  }
  // Decoding would lose the bytes of a message that is not UTF-8.
  return (message) =>
    isUtf8(toBuffer(message))
      ? toByteString(toDisplayText(message).replace(pattern, replacement))
      : message.replace(pattern, newBytes);
}
