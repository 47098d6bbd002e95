import type { Action } from './action';

type Entry = [title: string, keys: string];

/**
 * Where shortcuts apply. Each place has the actions whose ids it matches, and then the keys that its
 * lists and editors handle themselves. The first place has whatever is left.
 */
const places: { title: string; ids?: RegExp; keys: Entry[] }[] = [
  {
    title: 'Everywhere',
    keys: [['Context Menu', 'Shift+F10']],
  },
  {
    title: 'Branches and remotes',
    ids: /^(branch|tag|merge|rebase|remote|stash|refs)\./,
    keys: [],
  },
  {
    title: 'History',
    ids: /^(history|commit|detail|search)\./,
    keys: [
      ['Next or Previous Commit', 'J / K'],
      ['Newest or Oldest Commit', 'Home / End'],
      ['Compare Two Commits', 'Mod+Click'],
      ['Compare with the Next', 'Shift+Down'],
      ['Fold or Unfold a Merge', 'Left / Right'],
      ['Fold All Merges', 'Shift+Left'],
      ['Unfold All Merges', 'Shift+Right'],
    ],
  },
  { title: 'Diffs', ids: /^diff\./, keys: [['Select the Whole File', 'Mod+A']] },
  {
    title: 'Conflicts',
    ids: /^resolver\./,
    keys: [
      ['Add or Remove a Side’s Line', 'Enter'],
      ['Mark Resolved', 'Mod+Enter'],
      ['Tab Out of the Result', 'Esc, Tab'],
    ],
  },
  { title: 'Bisect', ids: /^bisect\./, keys: [] },
  { title: 'Changes', ids: /^(changes|file)\./, keys: [['Stage or Unstage a File', 'Space']] },
  { title: 'Files and blame', ids: /^(files|blame|lines?)\./, keys: [] },
  {
    title: 'Dialogs',
    keys: [
      ['Confirm', 'Enter'],
      ['Confirm from a Message', 'Mod+Enter'],
      ['Cancel', 'Esc'],
    ],
  },
  {
    title: 'Interactive rebase',
    keys: [
      ['Pick, Reword or Edit', 'P / R / E'],
      ['Squash, Fix Up or Drop', 'S / F / D'],
      ['Add a Command or a Pause', 'X / B'],
      ['Move Up', 'Alt+Up'],
      ['Move Down', 'Alt+Down'],
    ],
  },
];

export function listShortcuts(actions: Action[]): { title: string; entries: Entry[] }[] {
  const placeOf = ({ id }: Action) => places.find(({ ids }) => ids?.test(id)) ?? places[0];
  return places.map((place) => {
    const declared = actions.flatMap((action): Entry[] =>
      action.shortcut && placeOf(action) === place
        ? [[action.title.replace(/…$/, ''), action.shortcut]]
        : [],
    );
    return { title: place.title, entries: [...declared, ...place.keys] };
  });
}
