import addressparser from 'nodemailer/lib/addressparser';
import { toByteString, toDisplayText, type ByteString } from '../bytes';
import { PlaitError } from '../errors';
import { decodeWords } from './header-reading';
import { assertOneLine, formatAddress, quotedName, type Address } from './header-writing';

const plainAddress = /^[\w!#$%&'*+/=?^`{|}~.-]+@[A-Za-z0-9][A-Za-z0-9.-]*$/;

/** A list with commas, as a header or a person has it. Refuses what is no address, rather than guess. */
export function parseAddresses(list: ByteString): Address[] {
  const found = addressparser(toDisplayText(assertOneLine('address', list)), { flatten: true });
  return found.map(({ name, address }) => {
    if (plainAddress.test(address) && !name.includes('@', name === address ? name.length : 0)) {
      return { name: decodeWords(toByteString(name)), email: address };
    }
    const message = `'${`${name} ${address}`.trim()}' is not one mail address. Write each as name@example.org or Name <name@example.org>, with commas between.`;
    throw new PlaitError('bad-argument', message);
  });
}

/** The address in a trailer such as `Cc: Name <a@b> # why`; null if it has none. */
export function trailerAddress(value: ByteString): Address | null {
  const [, name = '', bracketed, bare] = /^([^<]*)<([^>]*)>|^([^\s,]+)/.exec(value.trim()) ?? [];
  const email = bracketed ?? bare ?? '';
  return plainAddress.test(email) ? { name: name.trim().replace(/^"(.*)"$/, '$1'), email } : null;
}

export function isSameAddress(a: Address, b: Address): boolean {
  return a.email.toLowerCase() === b.email.toLowerCase();
}

/** For a person to read. */
export function spellAddress({ name, email }: Address): ByteString {
  return name ? `${quotedName(name)} <${email}>` : email;
}

export function formatAddressHeader(name: string, people: readonly Address[]): ByteString {
  const lines = people.map((person, at) => {
    const start = at === 0 ? `${name}: ` : '\t';
    return person.name ? formatAddress(start, person) : start + person.email;
  });
  return lines.join(',\n');
}
