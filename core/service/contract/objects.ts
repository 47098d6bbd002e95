import { z } from 'zod';
import { call } from './call';
import { byteString } from './values';

/** Display text. `link` stands between `text` and `rest`. */
export interface InspectedLine {
  gutter: string;
  text: string;
  link?: string;
  rest?: string;
  /** A submodule's commit, which is in another repository. */
  isForeign?: boolean;
  isConflict?: boolean;
}

export interface Inspection {
  type: 'commit' | 'tree' | 'blob' | 'tag' | 'index';
  /** Null for the index. */
  id: string | null;
  /** Short phrases, such as its size. */
  facts: string[];
  /** What it is stored as a delta of. */
  deltaBase: string | null;
  total: number;
  start: number;
  lines: InspectedLine[];
}

const subject = z.union([
  z.object({ revision: byteString }),
  z.object({ index: z.enum(['all', 'conflicts']) }),
]);

export type InspectedSubject = z.infer<typeof subject>;

export const objectQuestions = {
  /** `version` only makes the window ask again. */
  'objects.inspect': call(
    'job',
    z.object({
      subject,
      version: z.number(),
      start: z.number().int().min(0),
      count: z.number().int().min(0).max(1000),
    }),
  ).returns<Inspection>(),
};
