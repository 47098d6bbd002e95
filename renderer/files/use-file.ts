import { useEffect, useRef, useState } from 'react';
import type { Failure } from '../../core/service/contract/values';
import { call } from '../api/client';
import { takeOver } from '../diff/model/commands';
import { DiffDocument } from '../diff/model/diff-document';
import { describeFailure } from '../ui/failure';
import { useDiskChanges } from './use-place';

export type OpenFile = { commit: string | null; path: string } & (
  { document: DiffDocument; failure?: never } | { failure: Failure; document?: never }
);

/** The last file stays until the next is ready. One that is saved on disk keeps its place. */
export function useFile(commit: string | null, path: string): OpenFile | null {
  const [file, setFile] = useState<OpenFile | null>(null);
  const latest = useRef(file);
  const diskChanges = useDiskChanges(commit, path);
  useEffect(() => {
    const pending = new AbortController();
    const { signal } = pending;
    void open(commit, path, latest.current, signal)
      .catch((error: unknown) => ({ commit, path, failure: describeFailure(error) }))
      .then((result) => signal.aborted || setFile((latest.current = result)));
    return () => pending.abort();
  }, [commit, path, diskChanges]);
  const document = file?.document;
  useEffect(() => () => document?.close(), [document]);
  return file;
}

async function open(
  commit: string | null,
  path: string,
  previous: OpenFile | null,
  signal: AbortSignal,
): Promise<OpenFile> {
  const opening = await call('files.open', { commit, path }, { signal });
  const earlier = previous?.document;
  const isSamePlace = earlier && previous.commit === commit && previous.path === path;
  if (isSamePlace && earlier.file(0).diff?.after?.id === opening.diffs[0].after?.id)
    return previous;
  const document = new DiffDocument(
    {
      ask: (question, signal) => call('files.ask', { commit, path, question }, { signal }),
      targetOf: () => ({ path, status: 'M', commit: commit ?? undefined }),
    },
    opening,
  );
  if (isSamePlace) await takeOver(document, earlier);
  else if (earlier) document.setView(earlier.viewHeight, earlier.style);
  return { commit, path, document };
}
