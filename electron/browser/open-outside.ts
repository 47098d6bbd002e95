import { PlaitError } from '../../core/format/errors';
import { hasDisplay } from '../launcher/electron-binary.js';

/** Hands an address or a folder to the desktop of the machine that Plait runs on. */
export async function openOutside(target: string): Promise<void> {
  const refusal = new PlaitError(
    'program-failed',
    `Plait has no desktop here on which to open ${target}. Open it yourself.`,
  );
  if (!hasDisplay()) throw refusal;
  const { default: open } = await import('open');
  await open(target).catch(() => Promise.reject(refusal));
}
