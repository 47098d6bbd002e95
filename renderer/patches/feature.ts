import { FileInput, FileOutput, GitPullRequestArrow, Mail } from 'lucide-react';
import { defineAction } from '../actions/action';
import type { Feature } from '../app/feature';
import { hasCommits, hasFiles, isStash } from '../refs/store';

const dialogs = () => import('./dialogs');
const group = '7-m-export/Export';

const ways = [
  { way: 'export', icon: FileOutput, title: 'Export Patches…', chosen: 'Export as Patches…' },
  { way: 'send', icon: Mail, title: 'Send Patches by Mail…', chosen: 'Send by Mail…' },
] as const;

export default {
  actions: [
    defineAction({
      id: 'patches.import',
      title: 'Import or Apply Patches…',
      icon: FileInput,
      menu: 'file',
      group: '3-patches',
      when: hasFiles,
      run: async () => (await dialogs()).askToImport(),
    }),
    ...ways.flatMap(({ way, icon, title, chosen }) => [
      defineAction({
        ...{ id: `patches.${way}`, title, icon, menu: 'file', group: '3-patches' },
        when: hasCommits,
        run: async () => (await dialogs()).askAboutSeries(way, {}),
      }),
      defineAction({
        ...{ id: `commit.${way}Patches`, on: 'commit', icon, group },
        title: chosen.replace(' ', ' the Selected Commits '),
        titleFor: () => chosen,
        when: ({ id }) => !isStash(id),
        run: async ({ id }) => (await dialogs()).askAboutSeries(way, { id }),
      }),
      defineAction({
        ...{ id: `ref.${way}Patches`, on: 'ref', icon, group },
        title: chosen.replace(' ', ' the Selected Branch '),
        titleFor: () => chosen,
        when: ({ leadsTo }) => !leadsTo,
        run: async ({ name }) => (await dialogs()).askAboutSeries(way, { ref: name }),
      }),
    ]),
    defineAction({
      id: 'patches.requestPull',
      title: 'Write a Pull Request Summary…',
      icon: GitPullRequestArrow,
      menu: 'file',
      group: '3-patches',
      when: hasCommits,
      run: async () => (await dialogs()).askAboutSeries('pull', {}),
    }),
    defineAction({
      id: 'ref.requestPull',
      on: 'ref',
      title: 'Summarise the Selected Branch for a Pull Request…',
      titleFor: () => 'Write a Pull Request Summary…',
      icon: GitPullRequestArrow,
      group,
      when: ({ leadsTo, kind }) => !leadsTo && kind !== 'remote',
      run: async ({ name }) => (await dialogs()).askAboutSeries('pull', { ref: name }),
    }),
  ],
  drop: {
    // Mailboxes, and the mails of a Maildir, often have no extension.
    takes: ({ name }) => hasFiles() && /^[^.]*$|\.(patch|diff|mbox|mbx|eml|txt)$/i.test(name),
    run: async (files) => (await dialogs()).askToImport(files),
  },
} satisfies Feature;
