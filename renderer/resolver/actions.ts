import {
  ChevronDown,
  ChevronUp,
  FoldVertical,
  GitFork,
  GitMergeConflict,
  Search,
  WandSparkles,
} from 'lucide-react';
import type { Take } from '../../core/service/model/takes';
import { defineAction, type Action } from '../actions/action';
import { setPreference } from '../api/preferences';
import { showView } from '../app/store';
import type { MergeEditor } from './editor/merge-editor';
import { isOn, type ResolverOption } from './options';
import { nextUnresolved, selectFile, unresolved, useConflicts } from './store';
import { titleOfTake } from './wording';

type Looks = Pick<Action<'none'>, 'title' | 'icon' | 'shortcut' | 'titleFor' | 'checked'>;

const group = '6-conflicts';
const state = useConflicts.getState;

function editorAction(
  id: string,
  looks: Looks,
  run: (editor: MergeEditor) => void,
  when: (editor: MergeEditor) => boolean = () => true,
): Action {
  return defineAction({
    ...looks,
    id: `resolver.${id}`,
    group,
    // The window of `plait mergetool` has an editor and no repository.
    anywhere: true,
    when: () => state().editor !== null && when(state().editor!),
    run: () => run(state().editor!),
  });
}

const hasConflicts = (editor: MergeEditor) => editor.conflicts.length > 0;

function takeAction(take: Take, title: string, shortcut: string): Action {
  const titleFor = () => titleOfTake(take, state().editor!.sides);
  return editorAction(
    take,
    { title, titleFor, shortcut },
    (editor) => editor.takeAndGoOn(take),
    hasConflicts,
  );
}

function optionAction(id: string, option: ResolverOption, looks: Looks): Action {
  return editorAction(id, { ...looks, checked: () => isOn(option) }, () =>
    setPreference(option, !isOn(option)),
  );
}

export const resolverActions = [
  defineAction({
    id: 'resolver.show',
    title: 'Resolve Conflicts',
    icon: GitMergeConflict,
    menu: 'repository',
    group,
    when: () => unresolved(state().files).length > 0,
    run: () => showView('resolver'),
  }),
  defineAction({
    id: 'resolver.nextFile',
    title: 'Next File with Conflicts',
    shortcut: 'F8',
    group,
    when: () => nextUnresolved(state().files, state().selected) !== null,
    run() {
      selectFile(nextUnresolved(state().files, state().selected));
      showView('resolver');
    },
  }),
  editorAction(
    'previous',
    { title: 'Previous Conflict', icon: ChevronUp, shortcut: 'Shift+F7' },
    (editor) => editor.step(-1),
    hasConflicts,
  ),
  editorAction(
    'next',
    { title: 'Next Conflict', icon: ChevronDown, shortcut: 'F7' },
    (editor) => editor.step(1),
    hasConflicts,
  ),
  takeAction('ours', 'Take the Left Side', 'Alt+1'),
  takeAction('theirs', 'Take the Right Side', 'Alt+2'),
  takeAction('ours-first', 'Take Both, Left First', 'Alt+3'),
  takeAction('theirs-first', 'Take Both, Right First', 'Alt+4'),
  editorAction(
    'simple',
    { title: 'Resolve Simple Conflicts', icon: WandSparkles, shortcut: 'Alt+R' },
    (editor) => editor.takeForOpen('simple'),
    (editor) => editor.openTo('simple').length > 0,
  ),
  editorAction('find', { title: 'Find in This File', icon: Search, shortcut: 'Mod+F' }, (editor) =>
    editor.finder.open(),
  ),
  optionAction('base', 'resolver.base', {
    title: 'Show the Base',
    icon: GitFork,
    shortcut: 'Alt+B',
  }),
  optionAction('fold', 'resolver.fold', { title: 'Fold Unchanged Lines', icon: FoldVertical }),
];
