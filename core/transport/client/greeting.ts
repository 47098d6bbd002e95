import { version } from '../../../package.json';
import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { HashAlgorithm, ObjectId } from '../../format/hash';
import { protocolError, quoteReceived, receivedId } from '../../format/pkt-line';
import type { Ref } from '../../store/refs/ref-store';
import { hashAlgorithms } from '../../store/repository-format';
import type { PacketReader } from '../packet-reader';

/** What a server can do: each word, with the values that it was given. */
class Capabilities {
  constructor(private readonly words: ByteString[]) {}

  has(name: string): boolean {
    return this.words.includes(name) || this.values(name).length > 0;
  }

  values(name: string): ByteString[] {
    return this.words.flatMap((it) => (it.startsWith(`${name}=`) ? it.slice(name.length + 1) : []));
  }

  /** For version 2, as in `fetch=shallow filter`. */
  hasFeature(command: string, feature: string): boolean {
    return this.values(command).some((features) => features.split(' ').includes(feature));
  }

  /** Those of these that the server has. */
  among(...names: (string | false | undefined)[]): string[] {
    return names.flatMap((name) => (name && this.has(name) ? name : []));
  }

  /** What a client says of itself, where the server has said the same. */
  introduction(): string[] {
    return [
      ...this.among('agent').map(() => `agent=plait/${version}`),
      ...this.among('object-format').map(() => `object-format=${this.hash.name}`),
    ];
  }

  get hash(): HashAlgorithm {
    const [name = 'sha1'] = this.values('object-format');
    const hash = hashAlgorithms.find((known) => known.name === name);
    if (hash) return hash;
    const message = `The server names objects by ${quoteReceived(name)}, which Plait does not know.`;
    throw new PlaitError('unsupported-repository', message);
  }
}

/** What a server says first. Version 2 lists no refs until it is asked. */
export interface Greeting {
  version: 0 | 2;
  capabilities: Capabilities;
  hash: HashAlgorithm;
  refs: Ref[];
  /** Where the server's own history ends. */
  shallow: ObjectId[];
  /** Objects that it has through other repositories. */
  borrowed: ObjectId[];
}

/** The name is shown before it is known to be valid, so it must hold nothing that a terminal obeys. */
export function checkedName(name: ByteString | undefined): ByteString {
  if (name && !/[\x00-\x20\x7f]/.test(name)) return name;
  throw protocolError(`${quoteReceived(name ?? '')} as the name of a ref`);
}

/** Lines of an id and a name, in which `name^{}` gives what the tag before it points to. */
export function parseRefLines(lines: ByteString[], hash: HashAlgorithm): Ref[] {
  const refs: Ref[] = [];
  for (const line of lines) {
    const [, first, rest] = /^([^ \t]*)[ \t](.*)$/s.exec(line) ?? [];
    const [id, name] = [receivedId(first ?? line, hash), checkedName(rest)];
    const last = refs.at(-1);
    if (!name.endsWith('^{}')) refs.push({ name, id });
    else if (last?.name === name.slice(0, -3)) last.peeled = id;
  }
  return refs;
}

export function readGreeting(reader: PacketReader): Greeting {
  let { lines } = reader.section();
  if (lines[0]?.startsWith('# service=')) ({ lines } = reader.section());
  if (lines[0] === 'version 2') {
    const capabilities = new Capabilities(lines.slice(1));
    return {
      version: 2,
      capabilities,
      hash: capabilities.hash,
      refs: [],
      shallow: [],
      borrowed: [],
    };
  }
  if (lines[0] === 'version 1') lines.shift();
  const [first, words = ''] = lines[0]?.split('\0') ?? [];
  if (first !== undefined) lines[0] = first;
  const capabilities = new Capabilities(words.split(' '));
  const { hash } = capabilities;
  const isShallow = (line: ByteString) => line.startsWith('shallow ');
  const listed = parseRefLines(
    lines.filter((line) => !isShallow(line)),
    hash,
  );
  const targets = new Map(
    capabilities.values('symref').map((pair) => pair.split(':') as [ByteString, ByteString]),
  );
  for (const ref of listed) {
    if (targets.has(ref.name)) ref.target = checkedName(targets.get(ref.name));
  }
  return {
    version: 0,
    capabilities,
    hash,
    refs: listed.filter(({ name }) => name !== '.have'),
    shallow: lines.filter(isShallow).map((line) => receivedId(line.slice(8), hash)),
    borrowed: listed.filter(({ name }) => name === '.have').map(({ id }) => id),
  };
}

export function unsupportedByServer(what: string): PlaitError {
  return new PlaitError('remote-refused', `The server does not support ${what}. Try without.`);
}

export function assertSameHash(ours: HashAlgorithm, theirs: HashAlgorithm): void {
  if (ours === theirs) return;
  const message = `This repository names objects by ${ours.name} and the remote by ${theirs.name}, so they cannot share history.`;
  throw new PlaitError('unsupported-repository', message);
}
