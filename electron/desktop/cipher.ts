import { safeStorage } from 'electron';
import type { Cipher } from '../session/logins';

/** With no keyring, Linux "encrypts" with a key that everyone knows. Early Electrons do not say which. */
function hasRealKey(): boolean {
  if (process.platform !== 'linux') return true;
  const backend = (safeStorage as Partial<typeof safeStorage>).getSelectedStorageBackend?.();
  return backend !== undefined && backend !== 'basic_text' && backend !== 'unknown';
}

export const systemCipher: Cipher = {
  isAvailable: () => hasRealKey() && safeStorage.isEncryptionAvailable(),
  encrypt: (text) => safeStorage.encryptString(text),
  decrypt: (data) => safeStorage.decryptString(data),
};
