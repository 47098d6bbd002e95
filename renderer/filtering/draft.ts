import type { Filters } from '../../core/service/contract/filtering';
import { decodeName, displayName, encodeName } from '../../core/service/model/text';

/** The dialog's fields. Filters of several kinds apply together. */
export interface Draft {
  paths: string;
  subfolder: string;
  person: NonNullable<Filters['person']>;
  text: NonNullable<Filters['text']>;
  /** Undefined for all branches and tags. */
  refs?: string[];
  /** Until it is chosen, on only where files go. */
  prunesEmpty?: boolean;
  movesTags: boolean;
  keepsOriginals: boolean;
  keepsFiles: boolean;
}

type FilterKind = 'paths' | 'subfolder' | 'person' | 'text';

/** A line that stands for exactly this path. */
function lineFor(path: string): string {
  const isPlain =
    !/^[\s:"]|\s$|[*?[\\]/.test(decodeName(path)) && encodeName(displayName(path)) === path;
  if (isPlain) return decodeName(path);
  const octal = (byte: string) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`;
  return `"${path.replace(/[^ -~]|["\\]/g, octal)}"`;
}

export function draftFor(paths: string[]): Draft {
  return {
    paths: paths.map(lineFor).join('\n'),
    subfolder: '',
    person: { find: '', name: '', email: '' },
    text: { find: '', replacement: '', isPattern: false },
    ...{ movesTags: true, keepsOriginals: true, keepsFiles: true },
  };
}

export function kindsInUse({ paths, subfolder, person, text }: Draft): Record<FilterKind, boolean> {
  return {
    paths: paths.trim() !== '',
    subfolder: subfolder.trim() !== '',
    person: person.find.trim() !== '' && (person.name + person.email).trim() !== '',
    text: text.find !== '',
  };
}

export function filtersOf(draft: Draft) {
  const inUse = kindsInUse(draft);
  return {
    ...draft,
    paths: draft.paths
      .split('\n')
      .map((line) => line.trim())
      .filter(Boolean),
    subfolder: draft.subfolder.trim(),
    prunesEmpty: draft.prunesEmpty ?? (inUse.paths || inUse.subfolder),
  } satisfies Filters;
}
