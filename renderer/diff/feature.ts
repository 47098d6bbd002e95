import { ArrowDown, ArrowUp, ChevronsDownUp, ChevronsUpDown, Columns2, Copy } from 'lucide-react';
import { Files, FolderOpen, ListTree, Pilcrow, Search, UnfoldVertical } from 'lucide-react';
import { MoveVertical, WrapText } from 'lucide-react';
import { decodeName } from '../../core/service/model/text';
import { defineAction, type Action } from '../actions/action';
import { actionsMayHaveChanged, provideTarget } from '../actions/registry';
import { call } from '../api/client';
import { getPreference, onPreferenceChange, setPreference } from '../api/preferences';
import type { Feature } from '../app/feature';
import { hasFiles } from '../refs/store';
import { copyText } from '../ui/clipboard';
import { stepToChange, stepToFile } from './model/commands';
import type { DiffDocument } from './model/diff-document';
import { goToMoveEnd, otherEndOfMove } from './model/line-picking';
import { cursorLineTarget, selectedLineTarget } from './model/line-target';
import { algorithms, diffPreferences, usualTabWidth } from './options';
import { openFind, useDiffs } from './store';

type Looks = Pick<Action, 'title' | 'icon' | 'shortcut' | 'menu' | 'group'>;

function toggle(name: keyof typeof diffPreferences, looks: Omit<Looks, 'group'>): Action {
  const isOn = () => getPreference(diffPreferences[name], false);
  const run = () => setPreference(diffPreferences[name], !isOn());
  return defineAction({
    id: `diff.${name}`,
    menu: 'view',
    group: '4-diff',
    ...looks,
    checked: isOn,
    run,
  });
}

function onActive(name: string, looks: Looks, run: (document: DiffDocument) => void): Action {
  const when = () => useDiffs.getState().active !== null;
  return defineAction({
    id: `diff.${name}`,
    ...looks,
    when,
    run: () => run(useDiffs.getState().active!),
  });
}

function chooseAlgorithm(name?: string): Action {
  return defineAction({
    id: `diff.algorithm.${name ?? 'configured'}`,
    title: `Diff Algorithm: ${name ? name[0].toUpperCase() + name.slice(1) : 'As Git Is Configured'}`,
    group: '6-diff-algorithm',
    checked: () => getPreference(diffPreferences.algorithm, '') === (name ?? ''),
    run: () => setPreference(diffPreferences.algorithm, name),
  });
}

function chooseTabWidth(width: number): Action {
  return defineAction({
    id: `diff.tabWidth.${width}`,
    title: `Tab Width: ${width}`,
    group: '6-diff-tabs',
    checked: () => getPreference(diffPreferences.tabWidth, usualTabWidth) === width,
    run: () => setPreference(diffPreferences.tabWidth, width),
  });
}

const going = { menu: 'go', group: '4-diff-go' } as const;
const folding = { menu: 'view', group: '5-diff-fold' } as const;

const actions = [
  toggle('sideBySide', { title: 'Side-by-Side Diff', icon: Columns2, shortcut: 'Alt+S' }),
  toggle('ignoreWhitespace', { title: 'Ignore Whitespace', icon: Pilcrow, shortcut: 'Alt+W' }),
  toggle('wrap', { title: 'Wrap Long Lines', icon: WrapText, shortcut: 'Alt+Z' }),
  toggle('findCopies', { title: 'Detect Copied Files', icon: Files }),
  toggle('filesAsTree', { title: 'Show Files as a Tree', icon: ListTree }),
  ...[undefined, ...algorithms].map(chooseAlgorithm),
  ...[2, 4, 8].map(chooseTabWidth),
  onActive(
    'find',
    { title: 'Find in Diff', icon: Search, shortcut: 'Mod+F', menu: 'edit', group: '4-find' },
    openFind,
  ),
  onActive(
    'nextChange',
    { ...going, title: 'Next Change', icon: ArrowDown, shortcut: 'N' },
    (diff) => stepToChange(diff, 1),
  ),
  onActive(
    'previousChange',
    { ...going, title: 'Previous Change', icon: ArrowUp, shortcut: 'Shift+N' },
    (diff) => stepToChange(diff, -1),
  ),
  onActive('nextFile', { ...going, title: 'Next File', shortcut: ']' }, (diff) =>
    stepToFile(diff, 1),
  ),
  onActive('previousFile', { ...going, title: 'Previous File', shortcut: '[' }, (diff) =>
    stepToFile(diff, -1),
  ),
  defineAction({
    ...going,
    id: 'diff.otherEnd',
    title: 'Other End of Moved Code',
    icon: MoveVertical,
    shortcut: 'M',
    when: () => useDiffs.getState().active?.moves.isEmpty === false,
    run() {
      const diff = useDiffs.getState().active!;
      return goToMoveEnd(diff, otherEndOfMove(diff)!);
    },
  }),
  onActive(
    'wholeFile',
    { ...folding, title: 'Show or Hide Unchanged Lines', icon: UnfoldVertical, shortcut: 'E' },
    (diff) => diff.change(diff.current ?? 0, (file) => file.showWhole(!file.isWhole)),
  ),
  onActive(
    'collapseAll',
    { ...folding, title: 'Collapse All Files', icon: ChevronsDownUp },
    (diff) => diff.setAllCollapsed(true),
  ),
  onActive('expandAll', { ...folding, title: 'Expand All Files', icon: ChevronsUpDown }, (diff) =>
    diff.setAllCollapsed(false),
  ),
  defineAction({
    id: 'file.reveal',
    on: 'file',
    title: 'Reveal in File Manager',
    icon: FolderOpen,
    group: '7-look',
    when: hasFiles,
    run: ({ path }) => call('app.revealFile', { path }),
  }),
  defineAction({
    id: 'file.copyPath',
    on: 'file',
    title: 'Copy Path',
    icon: Copy,
    group: '8-copy',
    run: ({ path }) => copyText(decodeName(path), 'the path'),
  }),
];

export default {
  actions,
  start() {
    provideTarget('file', () => {
      const { active } = useDiffs.getState();
      return active?.current === undefined ? null : active.targetOf(active.current);
    });
    const ofActive = (targetOf: typeof cursorLineTarget) => () => {
      const { active } = useDiffs.getState();
      return active && targetOf(active);
    };
    provideTarget('line', ofActive(cursorLineTarget));
    provideTarget('lines', ofActive(selectedLineTarget));
    useDiffs.subscribe((now, before) => !now.active !== !before.active && actionsMayHaveChanged());
    for (const key of Object.values(diffPreferences))
      onPreferenceChange(key, actionsMayHaveChanged);
  },
} satisfies Feature;
