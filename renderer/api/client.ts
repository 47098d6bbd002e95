import type { CallName, InputOf, OutputOf, UpdateOf } from '../../core/service/contract';
import type { AppEvents } from '../../core/service/contract/app';
import type { ErrorCode, Failure } from '../../core/service/contract/values';
import type { HostMessage, WindowMessage } from '../../core/service/contract/wire';
import { fulfilBrowserRequest } from './browser-requests';
import { connect } from './transport';

export { pathOfDroppedFile } from './transport';

export class CallError extends Error implements Failure {
  override readonly name = 'CallError';
  readonly code: ErrorCode;
  readonly data?: Record<string, unknown>;

  constructor(failure: Failure) {
    super(failure.message);
    this.code = failure.code;
    this.data = failure.data;
  }
}

export interface CallOptions<Update> {
  /** Aborting rejects at once with `cancelled`; the engine stops at its next safe point. */
  signal?: AbortSignal;
  onUpdate?: (update: Update) => void;
}

interface PendingCall {
  resolve(output: unknown): void;
  fail(failure: Failure): void;
  onUpdate?(update: unknown): void;
}

const cancelled: Failure = { code: 'cancelled', message: 'Cancelled.' };
const disconnected: Failure = {
  code: 'disconnected',
  message: 'The connection to Plait has ended. Reload this page, or start Plait again.',
};

const pending = new Map<number, PendingCall>();
const listeners = new Map<keyof AppEvents, Set<(payload: never) => void>>();
let sendText: ((text: string) => void) | undefined;
let isDisconnected = false;
let lastId = 0;

export function call<Name extends CallName>(
  name: Name,
  input: InputOf<Name>,
  { signal, onUpdate }: CallOptions<UpdateOf<Name>> = {},
): Promise<OutputOf<Name>> {
  if (signal?.aborted) return Promise.reject(new CallError(cancelled));
  if (isDisconnected) return Promise.reject(new CallError(disconnected));
  const id = ++lastId;
  const cancel = () => {
    send({ kind: 'cancel', id });
    pending.get(id)?.fail(cancelled);
  };
  signal?.addEventListener('abort', cancel);
  return new Promise<OutputOf<Name>>((resolve, reject) => {
    pending.set(id, { resolve, onUpdate, fail: (failure) => reject(new CallError(failure)) });
    send({ kind: 'call', id, name, input });
  }).finally(() => {
    pending.delete(id);
    signal?.removeEventListener('abort', cancel);
  });
}

/** Returns the function that stops listening. */
export function onEvent<Name extends keyof AppEvents>(
  name: Name,
  listener: (payload: AppEvents[Name]) => void,
): () => void {
  const ofName = listeners.get(name) ?? new Set();
  listeners.set(name, ofName.add(listener));
  return () => void ofName.delete(listener);
}

function send(message: WindowMessage): void {
  sendText ??= connect(receive, disconnect);
  sendText(JSON.stringify(message));
}

function receive(text: string): void {
  const message = JSON.parse(text) as HostMessage;
  if (message.kind === 'event') return emit(message.name, message.payload);
  const caller = pending.get(message.id);
  if (message.kind === 'update') caller?.onUpdate?.(message.update);
  else if (message.kind === 'result') caller?.resolve(message.output);
  else caller?.fail(message.failure);
}

function emit(name: keyof AppEvents, payload: unknown): void {
  for (const listener of [...(listeners.get(name) ?? [])]) listener(payload as never);
}

function disconnect(): void {
  isDisconnected = true;
  for (const caller of pending.values()) caller.fail(disconnected);
  emit('disconnected', disconnected);
}

onEvent('browser-request', fulfilBrowserRequest);
