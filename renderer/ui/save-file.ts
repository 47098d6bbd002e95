import { revealControls } from '../../core/service/model/text';
import { call } from '../api/client';
import { startup } from '../api/startup';
import { notify } from './toasts';

/** A download reads its address only after the click has returned. */
const downloadMilliseconds = 60_000;

export function base64Of(blob: Blob): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve((reader.result as string).replace(/^[^,]*,?/, ''));
    reader.onerror = () => reject(reader.error!);
    reader.readAsDataURL(blob);
  });
}

function download(name: string, blob: Blob): void {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), downloadMilliseconds);
}

/** Asks where to save or, in a browser, downloads. Text is saved as UTF-8. False if dismissed. */
export async function saveFile(
  suggestedName: string,
  content: string | Blob | { base64: string },
): Promise<boolean> {
  const name = suggestedName.replace(/[\p{Cc}\p{Cf}/\\:*?"<>|]/gu, '-');
  const isEncoded = typeof content === 'object' && 'base64' in content;
  const toBlob = () =>
    new Blob(
      [isEncoded ? Uint8Array.from(atob(content.base64), (byte) => byte.charCodeAt(0)) : content],
      { type: 'application/octet-stream' },
    );
  if (startup.host === 'browser') {
    download(name, toBlob());
    return true;
  }
  const base64 = isEncoded ? content.base64 : await base64Of(toBlob());
  const path = await call('app.saveFile', { name, base64 });
  if (path !== null) notify({ message: `Saved ${revealControls(path)}` });
  return path !== null;
}
