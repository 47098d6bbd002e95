import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { protocolError, quoteReceived, receivedId } from '../../format/pkt-line';
import type { Reading } from '../../store/packing/pack-input';
import type { Repository } from '../../store/repository';
import { checkObjectFormat } from './advertisement';
import { splitAt, type Requests } from './conversation';

export interface RefMove {
  name: ByteString;
  from: ObjectId | null;
  to: ObjectId | null;
}

export interface PushCommand extends RefMove {
  /** What the `proc-receive` hook did in its place, each with the lines that tell the client. */
  outcomes?: (RefMove & { options: ByteString[] })[];
  /** Why it was refused, in Git's few words, which clients and scripts know. */
  refusal?: ByteString;
}

export interface PushRequest {
  commands: PushCommand[];
  capabilities: Set<ByteString>;
  theirShallow: ObjectId[];
  pushOptions: ByteString[];
  /** The whole text, with its signature. */
  certificate: ByteString | null;
}

/** Enough for about a million refs. */
const maxRequestLength = 128 << 20;

/** All that a client sends before its pack. */
export function* readPushRequest(repository: Repository, requests: Requests): Reading<PushRequest> {
  const request: PushRequest = {
    ...{ commands: [], theirShallow: [], pushOptions: [] },
    capabilities: new Set(),
    certificate: null,
  };
  let length = 0;
  const count = (line: ByteString) => {
    if ((length += line.length + 16) <= maxRequestLength) return line;
    throw new PlaitError('limit-exceeded', 'This push names too many refs. Push them in parts.');
  };
  let isInCertificate = false;
  yield* requests.section((line) => {
    const [text, capabilities] = splitAt('\0', count(line));
    if (isInCertificate) {
      isInCertificate = line !== 'push-cert-end';
      if (isInCertificate) request.certificate += `${line}\n`;
      return;
    }
    for (const capability of capabilities.split(' ')) {
      const [name, value] = splitAt('=', capability);
      if (name === 'object-format') checkObjectFormat(repository, value);
      request.capabilities.add(name);
    }
    if (text.startsWith('shallow '))
      request.theirShallow.push(receivedId(text.slice(8), repository.hash));
    else if (text === 'push-cert' && request.certificate === null) {
      isInCertificate = true;
      request.certificate = '';
    } else request.commands.push(parseCommand(repository, text));
  });
  if (request.certificate !== null) {
    if (request.commands.length > 0) throw protocolError('commands outside its push certificate');
    const signed = /\n\n((?:(?!-----BEGIN ).*\n)*)/.exec(request.certificate.replaceAll('\r', ' '));
    if (!signed || isInCertificate) throw protocolError('a malformed push certificate');
    request.commands = signed[1]
      .split('\n')
      .slice(0, -1)
      .map((line) => parseCommand(repository, line));
  }
  if (request.commands.length > 0 && request.capabilities.has('push-options')) {
    yield* requests.section((line) => {
      if (line.includes('\0')) throw protocolError('a push option with a NUL in it');
      request.pushOptions.push(count(line));
    });
  }
  return request;
}

function parseCommand(repository: Repository, line: ByteString): PushCommand {
  // Hooks read commands line by line, so a name must not be able to start another.
  const [, from, to, name] = /^(\w+) (\w+) ([^\0\n]{1,4096})$/.exec(line) ?? [];
  if (name === undefined) throw protocolError(`${quoteReceived(line)} as a ref to update`);
  const idOrNone = (text: string) =>
    text === repository.hash.nullId ? null : receivedId(text, repository.hash);
  return { name, from: idOrNone(from), to: idOrNone(to) };
}
