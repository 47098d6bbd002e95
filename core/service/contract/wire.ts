import { z } from 'zod';
import type { AppEvents } from './app';
import type { Failure } from './values';

/** Messages travel as JSON text in both hosts, so a call cannot work in one and not the other. */
export const windowMessage = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('call'), id: z.int(), name: z.string(), input: z.unknown() }),
  z.object({ kind: z.literal('cancel'), id: z.int() }),
]);
export type WindowMessage = z.infer<typeof windowMessage>;

/** Any number of updates, then one result or failure. */
export type Reply =
  | { kind: 'update'; id: number; update: unknown }
  | { kind: 'result'; id: number; output: unknown }
  | { kind: 'failure'; id: number; failure: Failure };

export type HostMessage = Reply | { kind: 'event'; name: keyof AppEvents; payload: unknown };

/** All that Electron's preload script gives the page, as `window.plaitBridge`. */
export interface Bridge {
  connect(receive: (text: string) => void): void;
  send(text: string): void;
  pathOfFile(file: File): string;
}
