import { Bookmark, BookmarkPlus, GitGraph, Trash2 } from 'lucide-react';
import { Fragment, useState } from 'react';
import { displayLine, displayName } from '../../core/service/model/text';
import { joinRange } from '../history/range-text';
import { FormDialog, showDialog } from '../ui/dialog';
import { TextField } from '../ui/fields';
import { Picker } from '../ui/picker';
import { currentSettings, deleteView, isShown, savedViews, saveView } from './saved-views';
import { showSettings } from './saved-views';
import './search.css';
import { emptyQuery } from './store';

const longestName = 80;

function SaveViewDialog({ close }: { close: () => void }) {
  const [name, setName] = useState('');
  const { args, solo, query, filters } = currentSettings();
  const replaces = savedViews().some((view) => view.name === name.trim());
  const facts = {
    Range: joinRange(args) || 'All branches and tags',
    From: solo.map((ref) => displayName(ref.replace(/^refs\/(\w+\/(?=.))?/, ''))).join(', '),
    Search: query.text,
    Shows: query.text && (filters ? 'Only matches' : 'All commits, with matches marked'),
  };
  return (
    <FormDialog
      title="Save this view"
      submitLabel={replaces ? 'Replace' : 'Save'}
      canSubmit={name.trim() !== ''}
      onSubmit={() => saveView(name.trim())}
      onClose={close}
    >
      <TextField
        label="Name"
        hint={replaces && 'A view with this name exists, and will be replaced.'}
        autoFocus
        maxLength={longestName}
        value={name}
        onChange={setName}
      />
      <dl className="search-view-facts">
        {Object.entries(facts).map(
          ([label, value]) =>
            value && (
              <Fragment key={label}>
                <dt className="muted">{label}</dt>
                <dd>{displayLine(value)}</dd>
              </Fragment>
            ),
        )}
      </dl>
    </FormDialog>
  );
}

export const askToSaveView = () => showDialog((close) => <SaveViewDialog close={close} />);

function ViewPicker({ close }: { close: () => void }) {
  const [text, setText] = useState('');
  const views = savedViews();
  const everything = { args: [], solo: [], query: emptyQuery, filters: false };
  const items = [
    ...views.map((view) => ({
      key: `show ${view.name}`,
      title: displayLine(view.name),
      icon: Bookmark,
      checked: isShown(view),
      run: () => showSettings(view),
    })),
    { key: 'all', title: 'All History', icon: GitGraph, run: () => showSettings(everything) },
    { key: 'save', title: 'Save This View…', icon: BookmarkPlus, run: askToSaveView },
    ...views
      .filter((view) => text !== '' || isShown(view))
      .map((view) => ({
        key: `delete ${view.name}`,
        title: `Delete ${displayLine(view.name)}`,
        icon: Trash2,
        run: () => deleteView(view),
      })),
  ];
  return (
    <Picker
      title="Saved views"
      placeholder={
        views.length > 0 ? 'Find a saved view' : 'Save a range and a search to come back to'
      }
      text={text}
      onTextChange={setText}
      items={items
        .filter(({ title }) => title.toLowerCase().includes(text.trim().toLowerCase()))
        .map((item) => ({
          ...item,
          run() {
            close();
            void item.run();
          },
        }))}
      onClose={close}
    />
  );
}

export const pickView = () => showDialog((close) => <ViewPicker close={close} />);
