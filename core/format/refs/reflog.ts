import type { ByteString } from '../bytes';
import type { HashAlgorithm, ObjectId } from '../hash';
import { formatPerson, parsePerson, type Person } from '../person';

export interface ReflogEntry {
  /** The null id where the ref did not exist. */
  oldId: ObjectId;
  newId: ObjectId;
  who: Person;
  message: ByteString;
}

/** Oldest first. Like Git, passes over a line that a crash has torn. */
export function parseReflog(text: ByteString, hash: HashAlgorithm): ReflogEntry[] {
  const id = `([0-9a-f]{${hash.hexLength}})`;
  const pattern = new RegExp(`^${id} ${id} ([^>]*> \\d+ [+-]\\d{4})\\t?(.*)$`, 's');
  return text
    .split('\n')
    .slice(0, -1)
    .flatMap((line) => {
      const match = pattern.exec(line);
      if (!match) return [];
      return { oldId: match[1], newId: match[2], who: parsePerson(match[3]), message: match[4] };
    });
}

export function formatReflogEntry({ oldId, newId, who, message }: ReflogEntry): ByteString {
  return `${oldId} ${newId} ${formatPerson(who)}${message === '' ? '' : '\t'}${message}\n`;
}

/** A message as a reflog holds it: on one line, with single spaces. */
export function flattenReflogMessage(message: ByteString): ByteString {
  return message.replace(/[ \t\r\n\0]+/g, ' ').replace(/^ | $/g, '');
}
