import { create } from 'zustand';
import type { PatchFile } from '../../core/service/contract/patches';
import { CallError } from '../api/client';
import { base64Of } from '../ui/save-file';

const mostMegabytes = 32;

/** Null while the import dialog is closed. */
export const useImportFiles = create<{ files: PatchFile[] | null }>(() => ({ files: null }));

/** In the order of their names, which is that of a series. */
export async function takeFiles(chosen: File[]): Promise<void> {
  if (chosen.reduce((sum, { size }) => sum + size, 0) > mostMegabytes * 2 ** 20) {
    const message = `That is more than ${mostMegabytes} MB of patches. Use plait-git am or plait-git apply.`;
    throw new CallError({ code: 'limit-exceeded', message });
  }
  const sorted = [...chosen].sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
  const files = sorted.map(async (file) => ({ name: file.name, base64: await base64Of(file) }));
  useImportFiles.setState({ files: await Promise.all(files) });
}
