import { toBuffer, toDisplayText, type ByteString } from '../../format/bytes';
import { parseCommandLine } from '../../format/command-line';
import { PlaitError } from '../../format/errors';
import { isObjectId } from '../../format/hash';
import { encodePacket, flushPacket, protocolError, quoteReceived } from '../../format/pkt-line';
import { resolveRevision } from '../../history/revisions/revision';
import { Programs } from '../../store/programs/programs';
import { expandRefName } from '../../store/refs/ref-names';
import type { Repository } from '../../store/repository';
import { archiveBytes, archiveFormats } from '../../worktree/archive/archive';
import { archiveOptions, archiveRequestOf } from '../../worktree/archive/options';
import { Requests, SideBands, splitAt, type Conversation } from './conversation';
import type { ReceivingOptions } from './push-hooks';

const mostArguments = 64;

/** Only `<ref>` and `<ref>:<path>`, so that what has been removed from history stays removed. */
function resolveOffered(repository: Repository, name: ByteString) {
  const [ref] = splitAt(':', name);
  const { config, refs, hash } = repository;
  const isRef = !isObjectId(ref.toLowerCase(), hash) && expandRefName(refs, ref).length > 0;
  if (isRef || config.getBoolean('uploadArchive.allowUnreachable'))
    return resolveRevision(repository, name);
  throw new PlaitError(
    'not-found',
    `There is no ref '${toDisplayText(ref)}'. Name a branch or a tag.`,
  );
}

/** Answers `git archive --remote`. */
export function* serveUploadArchive(
  repository: Repository,
  options: ReceivingOptions,
): Conversation {
  const args: ByteString[] = [];
  yield* new Requests().section((line) => {
    const [word, argument] = splitAt(' ', line);
    if (word !== 'argument') throw protocolError(quoteReceived(line));
    if (args.push(argument) > mostArguments) throw protocolError('too many arguments');
  });
  yield Buffer.concat([encodePacket('ACK\n'), flushPacket]);
  const bands = new SideBands(options);
  try {
    const line = parseCommandLine(archiveOptions, args);
    const formats = archiveFormats(repository.config, true);
    if (line.options.list) yield bands.data(toBuffer(`${formats.join('\n')}\n`));
    else {
      const request = archiveRequestOf(repository, line, (name) =>
        resolveOffered(repository, name),
      );
      if (!formats.includes(request.format)) {
        throw new PlaitError('bad-argument', `The formats on offer are ${formats.join(', ')}.`);
      }
      const names: ByteString[] = [];
      if (line.options.verbose) request.onEntry = (path) => names.push(`${path}\n`);
      const programs = new Programs(repository, options.policy);
      const scope = { repository, programs, throwIfCancelled: options.throwIfCancelled };
      for (const piece of archiveBytes(scope, request)) {
        if (names.length > 0) yield bands.message(names.splice(0).join(''));
        yield bands.data(piece);
      }
    }
  } catch (error) {
    yield bands.failure(error);
    throw error;
  }
  yield flushPacket;
}
