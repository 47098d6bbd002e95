import { asciiLowerCase, trimBytes, type ByteString } from './bytes';

interface Correction {
  name?: ByteString;
  email?: ByteString;
}

/** `Proper Name <proper@email> Commit Name <commit@email>`, with all but one address optional. */
const mailmapLine = /^([^<]*)<([^>]+)>(?:([^<]*)<([^>]*)>)?/;

/** The names and addresses that people want shown in place of those in old commits. */
export class Mailmap {
  private readonly byEmail = new Map<ByteString, Correction>();
  private readonly byEmailAndName = new Map<ByteString, Correction>();

  /** Later lines, and later texts, win. */
  constructor(...texts: ByteString[]) {
    for (const line of texts.join('\n').split('\n')) {
      const match = line.startsWith('#') ? null : mailmapLine.exec(line);
      if (match) this.add(trimBytes(match[1]), match[2], trimBytes(match[3] ?? ''), match[4]);
    }
  }

  resolve<P extends { name: ByteString; email: ByteString }>(person: P): P {
    if (this.byEmail.size + this.byEmailAndName.size === 0) return person;
    const email = asciiLowerCase(person.email);
    const correction =
      this.byEmailAndName.get(`${email}>${asciiLowerCase(person.name)}`) ?? this.byEmail.get(email);
    return correction ? { ...person, ...correction } : person;
  }

  private add(name: ByteString, email: ByteString, oldName: ByteString, oldEmail?: ByteString) {
    const correction = { ...(name !== '' && { name }), ...(oldEmail !== undefined && { email }) };
    const key = asciiLowerCase(oldEmail ?? email);
    if (oldName === '') this.byEmail.set(key, { ...this.byEmail.get(key), ...correction });
    else this.byEmailAndName.set(`${key}>${asciiLowerCase(oldName)}`, correction);
  }
}
