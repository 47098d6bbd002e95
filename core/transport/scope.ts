import type { Programs } from '../store/programs/programs';

export interface Login {
  username: string;
  password: string;
}

export interface CredentialQuestion {
  /** What the login is for, with no user name or secret in it. */
  url: string;
  username?: string;
  /** The last one was refused. */
  isRetry: boolean;
}

export interface SshQuestion {
  kind: 'host-key' | 'passphrase' | 'password' | 'confirm' | 'other';
  /** As ssh put it. */
  text: string;
  host: string;
  fingerprint?: string;
  keyFile?: string;
}

/** Asks the user, and blocks until there is an answer. Null means that they declined. */
export interface Prompter {
  credential(question: CredentialQuestion): Login | null;
  /** Is told how a login of its own fared, so that it can remember or forget it. */
  accepted?(url: string, login: Login): void;
  refused?(url: string, login: Login): void;
  /** Whether a refused login leads to another question rather than to a failure. */
  asksAgain?: boolean;
  /** Without this, ssh asks on its terminal. A host key or a confirmation takes `yes`. */
  ssh?(question: SshQuestion): string | null;
}

export interface TransferProgress {
  label: string;
  done: number;
  total?: number;
  bytes?: number;
}

/** All text that these are given is display text. */
export interface TransportHooks {
  /** Without one, nothing is asked. */
  prompter?: Prompter;
  onProgress?: (progress: TransferProgress) => void;
  /** Is given each line that the server, its hooks or ssh print. */
  onMessage?: (line: string) => void;
  onWarning?: (message: string) => void;
  throwIfCancelled?: () => void;
}

/** What talking to another repository takes. Settings and the environment are those of `programs.place`. */
export interface TransportScope extends TransportHooks {
  readonly programs: Programs;
}
