import { toByteString, type ByteString } from '../../format/bytes';
import { shortenRefName } from '../../store/refs/ref-names';
import type { Ref } from '../../store/refs/ref-store';
import { mapToDestination } from '../../store/refs/refspec';
import type { Repository } from '../../store/repository';
import { configuredUpstreamOf, pushTargetOf, refspecsOf, upstreamOf } from '../../store/upstream';
import { listWorktrees } from '../../store/worktrees';
import { aheadBehind } from '../ancestry';
import { plainAtom, type Atom, type AtomMakers } from './atom';

type Namer = (ref: Ref) => ByteString | null | undefined;

function stripped(name: ByteString, side: string, count: number): ByteString {
  const parts = name.split('/');
  const dropped = count < 0 ? Math.max(0, parts.length + count) : Math.min(count, parts.length);
  return (side === 'r' ? parts.slice(0, parts.length - dropped) : parts.slice(dropped)).join('/');
}

function nameAtom({ refs, config }: Repository, nameOf: Namer, modifier?: ByteString): Atom | null {
  const strip = /^([lr]?)strip=([-+]?\d+)$/.exec(modifier ?? '');
  if (modifier && modifier !== 'short' && !strip) return null;
  const isStrict = config.getBoolean('core.warnAmbiguousRefs') ?? true;
  return {
    text(ref) {
      const name = nameOf(ref) ?? '';
      if (!name || !modifier) return name;
      return strip ? stripped(name, strip[1], +strip[2]) : shortenRefName(refs, name, isStrict);
    },
  };
}

function remoteAtom(
  repository: Repository,
  names: Record<'local' | 'remotename' | 'remoteref', Namer>,
  modifier?: ByteString,
): Atom | null {
  const words = modifier?.split(',') ?? [];
  const distanceOf = (ref: Ref) => {
    const name = names.local(ref);
    if (!name) return null;
    const tip = repository.refs.resolve(name);
    return tip ? aheadBehind(repository, ref.id, tip) : 'gone';
  };
  const track = (ref: Ref) => {
    const distance = distanceOf(ref) ?? {};
    const counts = Object.entries(distance).filter(([, count]) => count !== 0);
    const text = distance === 'gone' ? 'gone' : counts.map((pair) => pair.join(' ')).join(', ');
    return text && !words.includes('nobracket') ? `[${text}]` : text;
  };
  const trackshort = (ref: Ref) => {
    const distance = distanceOf(ref);
    if (!distance || distance === 'gone') return '';
    return (distance.behind ? '<' : '') + (distance.ahead ? '>' : '') || '=';
  };
  const atomFor = (word?: ByteString): Atom | null => {
    if (word === 'track' || word === 'trackshort') return { text: { track, trackshort }[word] };
    if (word !== 'remotename' && word !== 'remoteref')
      return nameAtom(repository, names.local, word);
    return { text: (ref) => (ref.name.startsWith('refs/heads/') && names[word](ref)) || '' };
  };
  const atoms = words.filter((word) => word !== 'nobracket').map(atomFor);
  return atoms.includes(null) ? null : (atoms.at(-1) ?? atomFor());
}

/** The fields that come from a ref's name and settings. */
export function nameAtoms(repository: Repository): AtomMakers {
  const { config, refs } = repository;
  const configured = ({ name }: Ref) =>
    upstreamOf(repository, name) ? configuredUpstreamOf(config, name) : null;
  const pushRemote = ({ name }: Ref) => {
    const section = `branch.${name.slice('refs/heads/'.length)}`;
    const chosen = config.get(`${section}.pushRemote`) ?? config.get('remote.pushDefault');
    return chosen ?? config.get(`${section}.remote`);
  };
  const upstream = {
    local: ({ name }: Ref) => upstreamOf(repository, name),
    remotename: (ref: Ref) => configured(ref)?.remote,
    remoteref: (ref: Ref) => configured(ref)?.ref,
  };
  const push = {
    local: ({ name }: Ref) => pushTargetOf(repository, name),
    remotename: pushRemote,
    remoteref: (ref: Ref) =>
      mapToDestination(refspecsOf(config, pushRemote(ref) ?? 'origin', 'push'), ref.name),
  };
  const current = refs.currentBranch() ?? 'HEAD';
  let places: Map<ByteString | null, string> | undefined;
  return {
    refname: (modifier) => nameAtom(repository, ({ name }) => name, modifier),
    symref: (modifier) => nameAtom(repository, ({ target }) => target, modifier),
    upstream: (modifier) => remoteAtom(repository, upstream, modifier),
    push: (modifier) => remoteAtom(repository, push, modifier),
    HEAD: plainAtom(({ name }) => (name === current ? '*' : ' ')),
    worktreepath: plainAtom(({ name }) => {
      places ??= new Map(
        listWorktrees(repository).map(({ head, path, isBare }) => [
          isBare ? null : head.branch,
          path,
        ]),
      );
      return toByteString(places.get(name) ?? '');
    }),
  };
}
