import { toDisplayText } from '../../format/bytes';
import { deleteRefs } from '../../operations/delete-refs';
import { plainRefName } from '../../store/refs/ref-names';
import type { PickedRef, refTableCalls } from '../contract/ref-table';
import type { Handlers } from '../handler';
import { writing } from '../operations/writing';

function titleFor(refs: PickedRef[]): string {
  const tagCount = refs.filter(({ name }) => name.startsWith('refs/tags/')).length;
  if (refs.length === 1)
    return `Delete ${tagCount ? 'tag' : 'branch'} ${toDisplayText(plainRefName(refs[0].name))}`;
  const nouns =
    tagCount === 0 ? 'branches' : tagCount === refs.length ? 'tags' : 'branches and tags';
  return `Delete ${refs.length.toLocaleString('en')} ${nouns}`;
}

export const handlers: Handlers<keyof typeof refTableCalls> = {
  'refTable.delete': ({ refs, ...input }, context) =>
    writing(input, context, titleFor(refs), ({ repository }) => deleteRefs(repository, refs)),
};
