import type { PacketReader } from '../packet-reader';

export type Service = 'upload-pack' | 'receive-pack' | 'upload-archive';

/** A function stands for a body too large to hold, and may be called again to send it again. */
export type RequestBody = Buffer | (() => Iterable<Buffer>);

/** What to connect to, beyond the address. */
export interface ServiceRequest {
  service: Service;
  /** Of the protocol. A server may answer in version 0 all the same. */
  version: 0 | 1 | 2;
  /** In place of `git-upload-pack` or `git-receive-pack`. */
  command?: string;
  /** `remote.<name>.proxy`. */
  proxy?: string;
}

/** A conversation with one of Git's services. */
export interface Connection {
  /** The server forgets all between requests. */
  readonly isStateless: boolean;
  /** What the server says first. */
  readonly greeting: PacketReader;
  request(body: RequestBody): PacketReader;
  /** `isClean` when nothing failed, so that the server is worth a moment to end by itself. */
  close(isClean: boolean): void;
}

export function chunksOf(body: RequestBody): Iterable<Buffer> {
  return typeof body === 'function' ? body() : [body];
}
