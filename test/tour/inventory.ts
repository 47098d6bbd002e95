import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../electron/scripts/install.js';
import type { Findings } from './tour';

const renderer = join(root, 'renderer');
const sources = readdirSync(renderer, { recursive: true, encoding: 'utf8' })
  .filter((path) => /\.tsx?$/.test(path))
  .map((path) => ({ path, text: readFileSync(join(renderer, path), 'utf8') }));

/** The ids of the views that the features declare. */
export function declaredViews(): string[] {
  return sources.flatMap(({ path, text }) => {
    const id = /\bviews: \[\s*\{\s*id: ('[\w-]+'|\w+)/.exec(text)?.[1];
    // An id that is a constant is the name of the feature's folder.
    return id ? (id.startsWith("'") ? id.slice(1, -1) : path.split(/[\\/]/)[0]) : [];
  });
}

/** Shown only until the dialog proper has loaded. */
const passing = ['"Rebase"'];

/**
 * Each dialog in the source, with the titles that it can have. One whose title holds no text of its
 * own is known only through the commands that open it.
 */
function declaredDialogs() {
  return sources.flatMap(({ path, text }) =>
    [...text.matchAll(/<(?:FormDialog|Dialog|Picker)\s[^]*?title=("[^"]*"|\{.*\})/g)].flatMap(
      ([, value]) => {
        const [title] = value.split(/ width=| onClose=/);
        const texts = [...title.matchAll(/`(.*?)`|"(.*?)"|'(.*?)'/g)].map(
          (it) => it[1] ?? it[2] ?? it[3],
        );
        const patterns = texts
          .filter((it) => /\w/.test(it.replace(/\$\{.*?\}/g, '')))
          .map((it) => {
            const parts = it.split(/\$\{.*?\}/).map((part) => part.replace(/[?.()]/g, '\\$&'));
            return new RegExp(`^${parts.join('.*')}$`);
          });
        return patterns.length > 0 && !passing.includes(title) ? { path, title, patterns } : [];
      },
    ),
  );
}

/** The views and dialogs that the source has and the tour did not see. */
export function unvisited({ views, dialogs }: Findings): string[] {
  return [
    ...declaredViews()
      .filter((id) => !views.has(id))
      .map((id) => `The tour has no stop at the view "${id}"`),
    ...declaredDialogs()
      .filter(({ patterns }) => !patterns.some((it) => [...dialogs].some((seen) => it.test(seen))))
      .map(({ path, title }) => `The tour has no stop at the dialog ${title} of ${path}`),
  ];
}
