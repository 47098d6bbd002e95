import { Binary, Cloud, File, FolderGit2, ImageOff, Weight } from 'lucide-react';
import { useEffect, useState } from 'react';
import type { FileDiff } from '../../core/service/contract/diff';
import { displayLine, displayName } from '../../core/service/model/text';
import { requestWithheld } from '../diff/model/commands';
import type { DiffDocument } from '../diff/model/diff-document';
import { Button } from '../ui/controls';
import { formatCount, formatSize, shortId } from '../ui/format';
import { EmptyState, ErrorState, LoadingState } from '../ui/states';
import { reportFailure } from '../ui/toasts';
import { saveCopy } from './commands';

interface OtherContentProps {
  document: DiffDocument;
  diff: FileDiff;
}

/** A file that has no lines to show. */
export function OtherContent({ document, diff }: OtherContentProps) {
  const { body, after } = diff;
  const size = formatSize(after?.size ?? 0);
  const save = (
    <Button onClick={() => void saveCopy(document.targetOf(0)).catch(reportFailure)}>
      Save a Copy…
    </Button>
  );
  if (diff.isImage) return <Picture key={after?.id} document={document} size={size} />;
  switch (body.kind) {
    case 'unreadable':
      return <ErrorState title="This file cannot be shown" failure={body.failure} />;
    case 'withheld': {
      const show = (
        <Button variant="primary" onClick={() => requestWithheld(document, 0)}>
          Show It
        </Button>
      );
      return (
        <EmptyState
          icon={Weight}
          title="A large file"
          actions={
            <>
              {show}
              {save}
            </>
          }
        >
          It is {size}, so it may take a moment to open.
        </EmptyState>
      );
    }
    case 'submodule':
      return (
        <EmptyState icon={FolderGit2} title="A submodule">
          At commit {shortId(after!.id)} {displayLine(after!.subject ?? '')}
        </EmptyState>
      );
    case 'lfs':
      return (
        <EmptyState icon={Cloud} title="A Git LFS file">
          The repository holds only a pointer to its {formatSize(after!.lfs!.size)}.
        </EmptyState>
      );
    case 'text':
      return <EmptyState icon={File} title="An empty file" />;
    default:
      return (
        <EmptyState icon={Binary} title="A binary file" actions={save}>
          {size}
        </EmptyState>
      );
  }
}

function Picture({ document, size }: { document: DiffDocument; size: string }) {
  const [url, setUrl] = useState<string | null>();
  const [pixels, setPixels] = useState('');
  useEffect(() => {
    const request = new AbortController();
    void document
      .ask({ kind: 'images', file: 0 }, request.signal)
      .then(
        ({ after }) => after,
        () => null,
      )
      .then((found) => request.signal.aborted || setUrl(found));
    return () => request.abort();
  }, [document]);
  if (url === undefined) return <LoadingState label="Reading the image" />;
  if (url === null)
    return (
      <EmptyState icon={ImageOff} title="This is not an image that can be drawn">
        {size}
      </EmptyState>
    );
  return (
    <figure className="files-picture">
      <img
        src={url}
        alt={displayName(document.files[0].path)}
        onError={() => setUrl(null)}
        onLoad={({ currentTarget: { naturalWidth, naturalHeight } }) =>
          setPixels(`${formatCount(naturalWidth)} × ${formatCount(naturalHeight)}, `)
        }
      />
      <figcaption className="muted">{pixels + size}</figcaption>
    </figure>
  );
}
