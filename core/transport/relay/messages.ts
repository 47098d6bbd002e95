import type { MessagePort } from 'node:worker_threads';
import type { Launch } from '../../store/programs/running-program';

export interface TlsSettings {
  ca?: string;
  cert?: string;
  key?: string;
  passphrase?: string;
  ciphers?: string;
  minVersion?: 'TLSv1' | 'TLSv1.1' | 'TLSv1.2' | 'TLSv1.3';
  rejectUnauthorized: boolean;
  /** Base64 SHA-256 digests, one of which the server's public key must have. */
  pins?: string[];
}

export interface Endpoint {
  host: string;
  port: number;
  tls?: TlsSettings;
}

/** A proxy that is asked to carry a connection's bytes unread. */
export interface Tunnel extends Endpoint {
  kind: 'connect' | 'socks';
  login?: { username: string; password: string };
}

export interface Route extends Endpoint {
  tunnel?: Tunnel;
}

export type Opening =
  | { kind: 'program'; launch: Launch; ownGroup: boolean }
  | { kind: 'socket'; route: Route }
  | { kind: 'request'; route: Route; method: string; path: string; headers: string[] };

export type Order =
  | (Opening & { exchange: number })
  | { kind: 'write'; data: Uint8Array }
  | { kind: 'end-input' | 'resume' | 'abort' | 'hang-up' };

export interface RelayFailure {
  kind: 'failure';
  code: string;
  message: string;
  stage: 'proxy' | 'connect' | 'tls' | 'transfer';
  /** The connection was a kept one, which the server may have dropped just as it was used. */
  wasReused?: boolean;
}

export interface ResponseHead {
  kind: 'response';
  status: number;
  /** By lower-case name. */
  headers: Record<string, string[] | undefined>;
}

export type RelayEvent =
  | { kind: 'data' | 'stderr'; data: Uint8Array }
  | ResponseHead
  | RelayFailure
  /** `status` is a program's. */
  | { kind: 'end'; status: number };

export interface RelayShare {
  port: MessagePort;
  /** Counts all that happens, for the other thread to sleep on. */
  signal: Int32Array;
  /** Bytes reported and not yet taken, and bytes given and not yet sent. */
  unread: Int32Array;
  unsent: Int32Array;
  /** How large either may grow. */
  window: number;
}
