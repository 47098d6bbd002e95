import { hasErrorCode, PlaitError } from '../../format/errors';
import { shortId, type ObjectId } from '../../format/hash';
import type { RawObject } from '../../format/object';
import { resolveRevision } from '../../history/revisions/revision';
import { readIndex } from '../../store/index-file';
import { storedFormsOf } from '../../store/objects/stored-form';
import { withStoredView } from '../../store/packing/stored-view';
import type { Repository } from '../../store/repository';
import type { Inspection, objectQuestions } from '../contract/objects';
import type { Handlers } from '../handler';
import { hexLines, indexLines, textLines, treeLines, type Lines } from './lines';

type Inspected = Pick<Inspection, 'type' | 'id' | 'facts' | 'deltaBase'> & { content: Lines };

const largestMegabytes = 64;
const latest = new WeakMap<Repository, Inspected>();

const counted = (count: number, one: string, many = `${one}s`) =>
  `${count.toLocaleString('en')} ${count === 1 ? one : many}`;

function linesOf(object: RawObject, id: ObjectId): Lines {
  const { type, data } = object;
  if (type !== 'tree')
    return data.subarray(0, 8000).includes(0) ? hexLines(data) : textLines(object);
  try {
    return treeLines(data, id);
  } catch (error) {
    if (!hasErrorCode(error, 'corrupt-object')) throw error;
    return hexLines(data);
  }
}

/** As it is stored, whatever replaces it. */
function inspectObject(repository: Repository, id: ObjectId): Inspected {
  return withStoredView(repository, {}, (view) => {
    if ((view.objects.sizeOf(id) ?? 0) > largestMegabytes * 2 ** 20) {
      throw new PlaitError(
        'limit-exceeded',
        `It is larger than ${largestMegabytes} MB. Use plait-git cat-file.`,
      );
    }
    const object = view.objects.read(id);
    const stored = object.data.length > 0 ? storedFormsOf(view)(id) : null;
    const replacement = repository.replacements.get(id);
    const facts = [
      counted(object.data.length, 'byte'),
      ...(stored ? [`${stored.size.toLocaleString('en')} on disk`] : []),
      ...(replacement ? [`replaced by ${shortId(replacement)} elsewhere`] : []),
    ];
    return {
      type: object.type,
      id,
      facts,
      deltaBase: stored?.base ?? null,
      content: linesOf(object, id),
    };
  });
}

function inspectIndex(repository: Repository, part: 'all' | 'conflicts'): Inspected {
  const index = readIndex(repository);
  const facts = [
    counted(index.entries.length, 'entry', 'entries'),
    counted(index.conflicts().size, 'conflict'),
    ...(index.details.version ? [`version ${index.details.version}`] : []),
  ];
  const entries = part === 'all' ? index.entries : index.entries.filter(({ stage }) => stage > 0);
  return { type: 'index', id: null, facts, deltaBase: null, content: indexLines(entries) };
}

export const handlers: Handlers<keyof typeof objectQuestions> = {
  'objects.inspect'({ subject, start, count }, { repository }) {
    let inspected = latest.get(repository);
    if ('index' in subject) inspected = inspectIndex(repository, subject.index);
    else {
      const id = resolveRevision(repository, subject.revision);
      if (inspected?.id !== id) inspected = inspectObject(repository, id);
    }
    latest.set(repository, inspected);
    const { content, ...facts } = inspected;
    const length = Math.max(0, Math.min(count, content.count - start));
    return {
      ...facts,
      total: content.count,
      start,
      lines: Array.from({ length }, (_, nth) => content.at(start + nth)),
    };
  },
};
