import { Columns2, Ellipsis, Rows2 } from 'lucide-react';
import { memo } from 'react';
import { ActionButton } from '../actions/action-button';
import { currentActions } from '../actions/registry';
import { usePreference } from '../api/preferences';
import { IconButton, Segmented } from '../ui/controls';
import { countOf } from '../ui/format';
import { DropdownMenu } from '../ui/menu';
import { Counts } from './files/file-marks';
import type { DiffDocument } from './model/diff-document';
import { diffPreferences } from './options';
import { useDocument } from './store';

const layouts = [
  { value: false, label: 'Unified', icon: Rows2 },
  { value: true, label: 'Side by side', icon: Columns2 },
];

/** The controls that every diff has, for the end of a `pane-bar`. */
export const DiffControls = memo(function DiffControls() {
  const [isSplit, setSplit] = usePreference(diffPreferences.sideBySide, false);
  const entries = () => currentActions().filter(({ action }) => /^\d-diff/.test(action.group));
  return (
    <>
      <ActionButton id="diff.find" />
      <span className="also-in-menu">
        <ActionButton id="diff.ignoreWhitespace" />
        <ActionButton id="diff.wrap" />
      </span>
      <Segmented label="Diff layout" value={isSplit} options={layouts} onChange={setSplit} />
      <DropdownMenu entries={entries}>
        <IconButton icon={Ellipsis} label="More diff options" />
      </DropdownMenu>
    </>
  );
});

/** How many files changed and, once all are counted, how many lines. */
export function DiffTotals({ document }: { document: DiffDocument }) {
  const totals = useDocument(document, ({ totals }) => totals);
  return (
    <span className="diff-totals">
      <span className="muted">{countOf(document.files.length, 'file')}</span>
      <Counts counts={totals} />
    </span>
  );
}
