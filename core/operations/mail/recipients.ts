import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { isSameAddress, parseAddresses, trailerAddress } from '../../format/mail/addresses';
import { headerValues, type MailHeader } from '../../format/mail/header-reading';
import type { Address } from '../../format/mail/header-writing';
import type { Program } from '../../store/programs/programs';
import type { TransportScope } from '../../transport/scope';
import type { CcSource, SendSettings } from './send-settings';

export interface Recipients {
  to: Address[];
  cc: Address[];
  bcc: Address[];
  /** Those of `cc` that nobody asked for by name, but that the patch brought. */
  added: Address[];
}

interface PatchToSend {
  headers: MailHeader[];
  author?: Address;
  message: ByteString;
  /** Puts it on disk, for a program. */
  file(): string;
}

function without(people: Address[], known: Address[]): Address[] {
  const isNew = (person: Address, at: number) =>
    !known.concat(people.slice(0, at)).some((it) => isSameAddress(it, person));
  return people.filter(isNew);
}

function addressesFrom(scope: TransportScope, program: Program | null, patch: PatchToSend) {
  if (!program) return [];
  const { programs, throwIfCancelled } = scope;
  const { status, stdout, stderr } = programs.run(program, {
    args: [patch.file()],
    throwIfCancelled,
  });
  if (status !== 0) {
    const message = `${program.name} ended with status ${status}, so nothing was sent. ${stderr.toString()}`;
    throw new PlaitError('program-failed', message.trim());
  }
  const lines = stdout
    .toString('latin1')
    .split(/\r?\n/)
    .filter((line) => line.trim() !== '');
  return lines.map((line) => {
    const address = trailerAddress(line);
    if (address) return address;
    throw new PlaitError(
      'program-failed',
      `${program.name} printed '${toDisplayText(line)}', which is no address.`,
    );
  });
}

function trailerPeople(message: ByteString): [CcSource, Address][] {
  return [...message.matchAll(/^([a-z][a-z-]*-by|cc): (.*)$/gim)].flatMap(([, key, value]) => {
    const address = trailerAddress(value);
    const source = /^cc$/i.test(key) ? 'bodycc' : /^signed-off-by$/i.test(key) ? 'sob' : 'misc-by';
    return address ? [[source, address]] : [];
  });
}

/** `first` is the first mail of the series, where this is a later one. */
export function recipientsOf(
  scope: TransportScope,
  patch: PatchToSend,
  settings: SendSettings,
  first?: Recipients,
): Recipients {
  const { suppressed, from } = settings;
  const inHeader = (name: string) => headerValues(patch.headers, name).flatMap(parseAddresses);
  const tagged = (source: CcSource, people: Address[]) => people.map((it) => [source, it] as const);
  const author = patch.author && trailerAddress(`<${patch.author.email}>`) && patch.author;
  const found = [
    ...tagged('author', author ? [author] : []),
    ...tagged('cc', inHeader('Cc')),
    ...trailerPeople(patch.message),
    ...tagged(
      'cccmd',
      suppressed.has('cccmd') ? [] : addressesFrom(scope, settings.ccCommand, patch),
    ),
  ];
  const automatic = found
    .filter(([source, person]) => {
      const isSelf = isSameAddress(person, from);
      return (
        !(isSelf && suppressed.has('self')) &&
        (!suppressed.has(source) || (isSelf && source !== 'author'))
      );
    })
    .map(([, person]) => person);
  const commanded = addressesFrom(scope, settings.toCommand, patch);
  const shared = {
    to: (settings.coverTo && first?.to) || [],
    cc: (settings.coverCc && first?.cc) || [],
  };
  const to = without([...settings.to, ...shared.to, ...inHeader('To'), ...commanded], []);
  const asked = without([...settings.cc, ...shared.cc], to);
  const added = without(automatic, [...to, ...asked]);
  const cc = [...asked, ...added];
  return { to, cc, added, bcc: without([...settings.bcc, ...inHeader('Bcc')], [...to, ...cc]) };
}
