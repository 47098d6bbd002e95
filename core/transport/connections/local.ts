import { PacketReader, type ChunkSource } from '../packet-reader';
import type { TransportScope } from '../scope';
import { repliesOf } from '../serving/conversation';
import { serveReceivePack } from '../serving/receive-pack';
import { openServedRepository } from '../serving/served-repository';
import { serveUploadArchive } from '../serving/upload-archive';
import { serveUploadPack } from '../serving/upload-pack';
import { chunksOf, type Connection, type ServiceRequest } from './connection';
import { programSetup } from './program';
import { StreamConnection } from './stream';

function sourceOf(chunks: Iterator<Buffer>): ChunkSource {
  return () => {
    const next = chunks.next();
    return next.done ? null : next.value;
  };
}

/** The server's last words are followed by its own error, which says more. */
function withOwnErrors(replies: Generator<Buffer>): ChunkSource {
  const read = sourceOf(replies);
  return () => {
    const chunk = read();
    if (!chunk || !/^[0-9a-f]{4}(ERR |\x03)/.test(chunk.toString('latin1', 0, 8))) return chunk;
    return Buffer.concat([chunk, ...replies]);
  };
}

function runCommand(scope: TransportScope, path: string, command: string, protocol?: string) {
  const program = { name: 'the command', command, isShellCommand: true, isRepositorys: false };
  const env = { GIT_PROTOCOL: protocol, GIT_DIR: undefined, GIT_WORK_TREE: undefined };
  return new StreamConnection(scope, programSetup(scope, program, { args: [path], env }));
}

/** A repository on this machine, served by Plait's own server within this thread. */
export function connectLocally(
  scope: TransportScope,
  path: string,
  { service, version, command }: ServiceRequest,
): Connection {
  const protocol = version > 0 ? `version=${version}` : undefined;
  if (command !== undefined && command !== `git-${service}`) {
    return runCommand(scope, path, command, protocol);
  }
  const { programs, onProgress, throwIfCancelled } = scope;
  const repository = openServedRepository(path, { env: programs.place.env });
  let replies: Generator<Buffer> | undefined;
  const answer = (request: Iterable<Buffer>, advertiseRefs: boolean) => {
    replies?.return(undefined);
    const options = { protocol, statelessRpc: true, advertiseRefs, throwIfCancelled };
    const serve = service === 'receive-pack' ? serveReceivePack : serveUploadArchive;
    const conversation =
      service === 'upload-pack'
        ? serveUploadPack(repository, { ...options, onProgress })
        : serve(repository, { ...options, policy: programs.policy });
    replies = repliesOf(conversation, sourceOf(request[Symbol.iterator]()));
    return new PacketReader(withOwnErrors(replies));
  };
  return {
    isStateless: true,
    greeting: answer([], true),
    request: (body) => answer(chunksOf(body), false),
    close(isClean) {
      try {
        // The hooks that follow a push run after its report.
        while (isClean && replies?.next().done === false);
        replies?.return(undefined);
      } finally {
        repository.close();
      }
    },
  };
}
