import { ChevronDown, GitBranch, ListFilter, Trash2, X } from 'lucide-react';
import { useMemo } from 'react';
import type { RefTablePage, RefTableQuery } from '../../core/service/contract/ref-table';
import { decodeName, encodeName } from '../../core/service/model/text';
import { useAnswer } from '../api/use-answer';
import { chooseSide } from '../compare/side-picker';
import { currentSide } from '../compare/store';
import { useRefs } from '../refs/store';
import { useWorktrees } from '../refs/worktrees';
import { Button, IconButton, Segmented, TextInput } from '../ui/controls';
import { formatCount } from '../ui/format';
import { usePageInSight } from '../ui/rows-in-sight';
import { EmptyState, ErrorState, LoadingState } from '../ui/states';
import { RefGrid } from './grid';
import { deletePicked, pick } from './picking';
import './ref-table.css';
import { changeListed, closeRefTable, useRefTable } from './store';

const kinds = [
  { value: 'branch', label: 'Branches' },
  { value: 'remote', label: 'Remote' },
  { value: 'tag', label: 'Tags' },
  { value: 'all', label: 'All' },
] as const;

export default function RefTableView() {
  const { base, kind, filter, column, isDescending } = useRefTable();
  const fingerprint = useRefs((state) => state.fingerprint);
  const worktrees = useWorktrees((state) => state.all);
  const version = useMemo(() => JSON.stringify([fingerprint, worktrees]), [fingerprint, worktrees]);
  const query = { version, base: base?.revision ?? 'HEAD', kind, filter, column, isDescending };
  const { page, setStart } = usePageInSight();
  const { answer, failure, isCurrent } = useAnswer('refTable.page', { ...query, ...page });
  const side = base ?? currentSide();
  return (
    <div className="column ref-table">
      <div className="pane-bar">
        <Segmented
          label="Kind"
          value={kind}
          options={kinds}
          onChange={(it) => changeListed({ kind: it })}
        />
        <TextInput
          icon={ListFilter}
          aria-label="Filter by name"
          placeholder="Name or glob"
          value={decodeName(filter)}
          onChange={({ target }) => changeListed({ filter: encodeName(target.value) })}
        />
        <span className="spacer" />
        <Button
          variant="quiet"
          className="ref-table-base"
          onClick={() => void chooseSide(side).then((it) => it && changeListed({ base: it }))}
        >
          <span className="muted">Against</span> <span className="truncate">{side.label}</span>
          <ChevronDown size={12} aria-hidden />
        </Button>
        <IconButton icon={X} label="Close the table" onClick={closeRefTable} />
      </div>
      {failure ? (
        <ErrorState
          title="The refs cannot be listed"
          failure={failure}
          actions={
            base && (
              <Button onClick={() => changeListed({ base: null })}>Use the Current Branch</Button>
            )
          }
        />
      ) : !answer ? (
        <LoadingState label="Counting commits" />
      ) : answer.total === 0 ? (
        <EmptyState
          icon={GitBranch}
          title={filter ? 'No name matches' : 'There are none of this kind'}
        />
      ) : (
        <>
          <RefGrid {...{ query, answer }} isBusy={!isCurrent} onPage={setStart} />
          <Footer {...{ query, answer }} baseLabel={side.label} />
        </>
      )}
    </div>
  );
}

function Footer({
  query,
  answer,
  baseLabel,
}: {
  query: RefTableQuery;
  answer: RefTablePage;
  baseLabel: string;
}) {
  const count = useRefTable(({ picked }) => picked.size);
  const offer = (which: 'merged' | 'gone', label: string, title: string) => (
    <Button
      size="small"
      title={title}
      disabled={answer.offers[which] === 0}
      onClick={() => pick(query, which)}
    >
      {label} <span className="muted">{formatCount(answer.offers[which])}</span>
    </Button>
  );
  return (
    <div className="ref-table-foot">
      {offer(
        'merged',
        'Select Merged',
        `Branches that ${baseLabel} contains, except trunks such as main`,
      )}
      {offer('gone', 'Select Gone', 'Branches whose upstream has been deleted')}
      <Button
        size="small"
        variant="danger"
        icon={Trash2}
        title="From this repository only. Undo brings them back."
        disabled={count === 0}
        onClick={deletePicked}
      >
        Delete Selected
      </Button>
      <span className="muted" role="status">
        {count > 0 && `${formatCount(count)} selected of `}
        {formatCount(answer.total)}
        {count === 0 && ' listed'}
      </span>
    </div>
  );
}
