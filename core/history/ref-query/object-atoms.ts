import type { ByteString } from '../../format/bytes';
import { clockOf } from '../../format/dates/clock';
import { dateFormatter } from '../../format/dates/date-format';
import type { ObjectId } from '../../format/hash';
import { findHeader, parseHeaders, type Header } from '../../format/headers';
import type { Mailmap } from '../../format/mailmap';
import { parsePerson, type Person } from '../../format/person';
import { loadMailmap } from '../../store/mailmap';
import { abbreviator } from '../../store/objects/abbreviation';
import { storedFormsOf } from '../../store/objects/stored-form';
import type { Repository } from '../../store/repository';
import { describerFor } from '../naming/describe-placeholder';
import { fileNameOf, trailersFormatter } from '../pretty/placeholders';
import { countAtom, plainAtom, type Atom, type AtomMakers } from './atom';
import { messageParts, type MessageParts } from './message-parts';

type Parsed = { headers: Header[]; message: ByteString } | null;
type Read = (id: ObjectId) => Parsed;

const mostRemembered = 4096;

/** Gives null for a tree or a blob, without reading it. */
function parsedReader({ objects }: Repository): Read {
  const known = new Map<ObjectId, Parsed>();
  return (id) => {
    if (!known.has(id)) {
      if (known.size === mostRemembered) known.clear();
      const type = objects.info(id)?.type;
      known.set(
        id,
        type === 'blob' || type === 'tree' ? null : parseHeaders(objects.read(id).data),
      );
    }
    return known.get(id) ?? null;
  };
}

function personAtoms(repository: Repository, read: Read): AtomMakers<ObjectId> {
  let mailmap: Mailmap | undefined;
  const makers: AtomMakers<ObjectId> = {};
  for (const role of ['author', 'committer', 'tagger', 'creator']) {
    const names = role === 'creator' ? ['committer', 'tagger'] : [role];
    const lineOf = (id: ObjectId) => read(id)?.headers.find(([name]) => names.includes(name))?.[1];
    const part = (show: (person: Person) => ByteString, isMapped = false) => ({
      text(id: ObjectId) {
        const line = lineOf(id);
        if (line === undefined) return '';
        const person = parsePerson(line);
        return show(isMapped ? (mailmap ??= loadMailmap(repository)).resolve(person) : person);
      },
    });
    makers[role] = plainAtom((id) => lineOf(id) ?? '');
    makers[`${role}date`] = (style) => {
      const format = dateFormatter(style ?? 'default', clockOf(repository.env));
      const atom = part((person) => (person.time === null ? '' : format(person)));
      // With a style, current Git sorts by the text.
      return style ? atom : { ...atom, number: (id) => parsePerson(lineOf(id) ?? '').time ?? 0 };
    };
    if (role === 'creator') continue;
    makers[`${role}name`] = (modifier) =>
      modifier && modifier !== 'mailmap' ? null : part(({ name }) => name, !!modifier);
    makers[`${role}email`] = (modifier) => {
      const words = modifier?.split(',') ?? [];
      if (words.some((word) => !['trim', 'localpart', 'mailmap'].includes(word))) return null;
      return part(({ email }) => {
        if (words.includes('localpart')) return email.split('@', 1)[0];
        return words.includes('trim') ? email : `<${email}>`;
      }, words.includes('mailmap'));
    };
  }
  return makers;
}

function messageAtoms(read: Read): AtomMakers<ObjectId> {
  const part = (show: (parts: MessageParts) => ByteString): Atom<ObjectId> => ({
    text(id) {
      const parsed = read(id);
      return parsed ? show(messageParts(parsed.message)) : '';
    },
  });
  const subject = part(({ heading }) => heading.replace(/\r?\n/g, ' '));
  const trailers = (settings?: ByteString) => {
    const format = trailersFormatter(settings ? `(trailers:${settings})` : '(trailers)');
    return part(({ unsigned }) => format(unsigned));
  };
  const size = part(({ whole }) => String(whole.length));
  const contents = new Map<ByteString | undefined, Atom<ObjectId>>([
    [undefined, part(({ whole }) => whole)],
    ['subject', subject],
    ['body', part(({ rest, signature }) => rest.slice(0, rest.length - signature.length))],
    ['signature', part(({ signature }) => signature)],
    ['size', { ...size, number: (id) => Number(size.text(id)) }],
  ]);
  return {
    trailers,
    body: (modifier) => (modifier ? null : part(({ rest }) => rest)),
    subject(modifier) {
      if (modifier === 'sanitize') return { text: (id) => fileNameOf(subject.text(id)) };
      return modifier ? null : subject;
    },
    contents(modifier) {
      const count = /^lines=(\d+)$/.exec(modifier ?? '')?.[1];
      if (count) {
        return part(({ unsigned }) =>
          unsigned.replace(/\n$/, '').split('\n', Number(count)).join('\n    '),
        );
      }
      const asked = /^trailers(?::(.*))?$/s.exec(modifier ?? '');
      return asked ? trailers(asked[1]) : (contents.get(modifier) ?? null);
    },
  };
}

/** The fields that come from an object, and so may be asked of a tag's target with `*`. */
export function objectAtoms(repository: Repository): AtomMakers<ObjectId> {
  const { objects, hash } = repository;
  const read = parsedReader(repository);
  const storedForm = storedFormsOf(repository);
  const infoOf = (id: ObjectId) => {
    const info = objects.info(id);
    if (!info) throw objects.missing(id);
    return info;
  };
  const size = countAtom((id: ObjectId) => infoOf(id).size);
  const all = (id: ObjectId, wanted: string) =>
    read(id)?.headers.flatMap(([name, value]) => (name === wanted ? value : [])) ?? [];
  const header = (name: string) =>
    plainAtom((id: ObjectId) => findHeader(read(id)?.headers ?? [], name) ?? '');
  const ids = (idsOf: (id: ObjectId) => ObjectId[]) => (modifier?: ByteString) => {
    const short = /^short(?:=(0*[1-9]\d*))?$/.exec(modifier ?? '');
    if (modifier && !short) return null;
    const length = short?.[1] ? Math.max(4, Math.min(+short[1], hash.hexLength)) : undefined;
    const show = short ? abbreviator(repository, length) : (id: ObjectId) => id;
    return {
      text: (id: ObjectId) =>
        idsOf(id)
          .map((it) => show(it))
          .join(' '),
    };
  };
  return {
    ...personAtoms(repository, read),
    ...messageAtoms(read),
    objectname: ids((id) => [id]),
    tree: ids((id) => all(id, 'tree')),
    parent: ids((id) => all(id, 'parent')),
    object: header('object'),
    type: header('type'),
    tag: header('tag'),
    objecttype: plainAtom((id) => infoOf(id).type),
    deltabase: plainAtom((id) => storedForm(id).base ?? hash.nullId),
    numparent: (modifier) =>
      modifier
        ? null
        : countAtom((id) => (all(id, 'tree').length ? all(id, 'parent').length : null)),
    objectsize(modifier) {
      if (modifier === 'disk') return countAtom((id) => storedForm(id).size);
      return modifier ? null : size;
    },
    raw(modifier) {
      if (modifier === 'size') return size;
      return modifier ? null : { text: (id) => objects.read(id).data.toString('latin1') };
    },
    describe(settings) {
      const describe = describerFor(repository, settings);
      return {
        text(id) {
          const end = objects.peel(id);
          return end.type === 'commit' ? describe(end.id) : '';
        },
      };
    },
  };
}
