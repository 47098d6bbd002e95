import { toDisplayText } from '../../format/bytes';
import type { Published } from '../../history/published';
import { plainRefName } from '../../store/refs/ref-names';
import type { PublishedSummary } from '../contract/rebase';

export function summarisePublished({ ids, refs }: Published): PublishedSummary {
  return { count: ids.length, branches: refs.map((name) => toDisplayText(plainRefName(name))) };
}
