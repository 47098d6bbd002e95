import { FileArchive, FileInput, FileOutput } from 'lucide-react';
import { defineAction } from '../actions/action';
import type { Feature } from '../app/feature';
import { useRefs } from '../refs/store';

const archiving = {
  icon: FileArchive,
  group: '7-m-export/Export',
  titleFor: () => 'Export as Archive…',
};
const inMenu = { menu: 'repository', group: '7-share' } as const;
const askToArchive = async (revision: string, name: string, folder = '') =>
  (await import('./archive-dialog')).askToArchive({ revision, name, folder });

export default {
  actions: [
    defineAction({
      ...archiving,
      id: 'commit.archive',
      on: 'commit',
      title: 'Export This Commit as an Archive…',
      menu: 'repository',
      run: ({ id }) => askToArchive(id, id.slice(0, 7)),
    }),
    defineAction({
      ...archiving,
      id: 'ref.archive',
      on: 'ref',
      title: 'Export This Branch or Tag as an Archive…',
      when: ({ leadsTo }) => leadsTo !== 'blob',
      run: ({ name, shortName }) => askToArchive(name, shortName),
    }),
    defineAction({
      ...archiving,
      id: 'folder.archive',
      on: 'folder',
      title: 'Export This Folder as an Archive…',
      run: ({ commit = 'HEAD', path }) => askToArchive(commit, commit.slice(0, 7), path),
    }),
    defineAction({
      ...inMenu,
      id: 'stream.import',
      title: 'Import a Fast-Import Stream…',
      icon: FileInput,
      run: async () => (await import('./stream-dialogs')).askToImport(),
    }),
    defineAction({
      ...inMenu,
      id: 'stream.export',
      title: 'Export as a Fast-Import Stream…',
      icon: FileOutput,
      when: () => useRefs.getState().refs.length > 0,
      run: async () => (await import('./stream-dialogs')).askToExport(),
    }),
  ],
} satisfies Feature;
