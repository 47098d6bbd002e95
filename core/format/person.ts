import { trimBytesEnd, type ByteString } from './bytes';

/** The author, committer or tagger of an object, or who made a reflog entry. */
export interface Person {
  name: ByteString;
  email: ByteString;
  /** Seconds since 1970; null where the line has no readable date. */
  time: number | null;
  /** As written, such as `+0530`. Old tools wrote odd ones. */
  zone: string;
}

/** Never fails: real histories hold lines with no e-mail, no date or stray brackets. */
export function parsePerson(line: ByteString): Person {
  const open = line.indexOf('<');
  const close = open < 0 ? -1 : line.indexOf('>', open);
  if (close < 0) {
    const [, name = line, time, zone = '+0000'] = /^(.*) (\d+) ([+-]\d+)$/s.exec(line) ?? [];
    return { name, email: '', time: time ? Number(time) : null, zone };
  }
  const date = /^[ \t]*(\d+)[ \t]*([+-]\d+)/.exec(line.slice(line.lastIndexOf('>') + 1));
  return {
    name: trimBytesEnd(line.slice(0, open)),
    email: line.slice(open + 1, close),
    time: date ? Number(date[1]) : null,
    zone: date ? date[2] : '+0000',
  };
}

export function formatPerson({ name, email, time, zone }: Person): ByteString {
  return `${name} <${email}> ${time ?? 0} ${zone}`;
}

export function zoneOffsetMinutes(zone: string): number {
  const hoursAndMinutes = Number(zone);
  return Math.trunc(hoursAndMinutes / 100) * 60 + (hoursAndMinutes % 100);
}
