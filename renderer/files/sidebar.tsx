import { ChevronDown, GitCommitVertical, HardDrive } from 'lucide-react';
import { useEffect, useState } from 'react';
import type { OutputOf } from '../../core/service/contract';
import type { Failure } from '../../core/service/contract/values';
import { displayLine, displayName } from '../../core/service/model/text';
import { call } from '../api/client';
import { GoToDialog } from '../history/go-to-dialog';
import { useRefs } from '../refs/store';
import { Segmented } from '../ui/controls';
import { showDialog } from '../ui/dialog';
import { describeFailure } from '../ui/failure';
import { shortId } from '../ui/format';
import { LoadingState, Notice } from '../ui/states';
import './files.css';
import { SearchPanel } from './search/panel';
import { goTo, openPanel, useFiles } from './store';
import { TreePanel } from './tree-panel';
import { useDiskChanges, usePlace } from './use-place';

type Listing = OutputOf<'files.list'>;

const panels = [
  { value: 'tree', label: 'Browse' },
  { value: 'search', label: 'Search' },
] as const;

export default function FilesSidebar() {
  const { commit, path } = usePlace();
  const panel = useFiles((state) => state.panel);
  const listing = useListing(commit);
  const described = listing && 'paths' in listing ? listing.commit : null;
  return (
    <div className="column files-sidebar">
      <Revision commit={commit} subject={described?.id === commit ? described?.subject : ''} />
      <Segmented label="Files panel" value={panel} options={panels} onChange={openPanel} />
      {panel === 'search' ? (
        <SearchPanel commit={commit} />
      ) : !listing ? (
        <LoadingState label="Listing the files" />
      ) : 'paths' in listing ? (
        <TreePanel commit={commit} paths={listing.paths} current={path} />
      ) : (
        <Notice flush tone="danger">
          {listing.message}
        </Notice>
      )}
    </div>
  );
}

/** The last listing stays until the next is ready. */
function useListing(commit: string | null): Listing | Failure | null {
  const [listing, setListing] = useState<Listing | Failure | null>(null);
  const diskChanges = useDiskChanges(commit);
  useEffect(() => {
    const pending = new AbortController();
    const { signal } = pending;
    void call('files.list', { commit }, { signal })
      .catch(describeFailure)
      .then((result) => signal.aborted || setListing(result));
    return () => pending.abort();
  }, [commit, diskChanges]);
  return listing;
}

function Revision({ commit, subject = '' }: { commit: string | null; subject?: string }) {
  const isBare = useRefs((state) => state.isBare);
  const name = useRefs(({ refs }) => refs.find(({ id }) => id === commit)?.shortName);
  const Icon = commit ? GitCommitVertical : HardDrive;
  const choose = () =>
    showDialog((close) => (
      <GoToDialog
        title="Browse files at"
        close={close}
        onChoose={(id) => goTo({ commit: id })}
        first={
          isBare
            ? undefined
            : {
                key: 'working',
                title: 'Working tree',
                icon: HardDrive,
                run: () => goTo({ commit: null }),
              }
        }
      />
    ));
  return (
    <button
      type="button"
      className="files-revision"
      aria-haspopup="dialog"
      title="Choose a commit, or the working tree"
      onClick={() => void choose()}
    >
      <Icon size={15} aria-hidden />
      <span>
        <span className="truncate">
          {commit ? (name === undefined ? shortId(commit) : displayName(name)) : 'Working tree'}
        </span>
        <span className="truncate muted">{commit ? displayLine(subject) : 'As it is on disk'}</span>
      </span>
      <ChevronDown size={13} aria-hidden />
    </button>
  );
}
