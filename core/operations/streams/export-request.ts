import type { RenameOptions } from '../../diff/renames';
import type { NamedRevision } from '../../history/revisions/revision-range';
import type { WalkOptions } from '../../history/walking/walk';
import type { Refspec } from '../../store/refs/refspec';
import type { Marks } from './marks';

export const signatureModes = [
  'verbatim',
  'warn',
  'warn-verbatim',
  'warn-strip',
  'strip',
  'abort',
] as const;

export interface ExportRequest {
  revisions: NamedRevision[];
  walk?: WalkOptions;
  /** What an earlier export has sent. New marks are added to it. */
  marks?: Marks;
  refspecs?: Refspec[];
  renames?: RenameOptions;
  signedTags?: (typeof signatureModes)[number];
  signedCommits?: (typeof signatureModes)[number];
  filteredTags?: 'abort' | 'drop' | 'rewrite';
  reencode?: 'yes' | 'no' | 'abort';
  progressEvery?: number;
  marksTags?: boolean;
  fakesTagger?: boolean;
  usesDone?: boolean;
  omitsData?: boolean;
  listsFullTree?: boolean;
  namesExcludedParents?: boolean;
  showsOriginalIds?: boolean;
  onWarning?: (message: string) => void;
  /** Before each commit. It may throw to cancel. */
  onCommit?: (done: number, total: number) => void;
}
