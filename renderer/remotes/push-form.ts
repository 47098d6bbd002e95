import type { PushChoices, PushPreview, PushReport } from '../../core/service/contract/remotes';
import { encodeName } from '../../core/service/model/text';

/** What the push dialog holds. What is undefined is as the settings say. */
export interface PushForm {
  /** A full ref name, HEAD, or one of `wholesale`. */
  what: string;
  remote?: string;
  /** On the remote, as typed. */
  name?: string;
  setUpstream?: boolean;
  followTags?: boolean;
  signed?: boolean;
  force?: boolean;
  prune?: boolean;
  atomic?: boolean;
  skipsHook?: boolean;
  /** One on each line. */
  pushOptions?: string;
}

export const wholesale = {
  all: 'All branches',
  tags: 'All tags',
  mirror: 'Everything, as a mirror',
};

export const isWholesale = ({ what }: PushForm) => Object.hasOwn(wholesale, what);
export const isBranch = ({ what }: PushForm) => what.startsWith('refs/heads/');

/** Whether a remote-tracking branch says what the remote holds. Otherwise only the server can. */
export function isKnownHere(form: PushForm, preview?: PushPreview): boolean {
  return !isWholesale(form) && !!preview?.from;
}

export function fullNameOf({ what, name }: PushForm): string | undefined {
  if (name === undefined) return undefined;
  const folder = what.startsWith('refs/tags/') ? 'refs/tags/' : 'refs/heads/';
  return (name.startsWith('refs/') ? '' : folder) + encodeName(name.trim());
}

export function setsUpstream(form: PushForm, { upstream }: PushPreview): boolean {
  return isBranch(form) && upstream !== 'this' && (form.setUpstream ?? upstream === 'none');
}

/** Leases for just what the user has been shown would be lost. */
function leasesFor(form: PushForm, preview: PushPreview, plan?: PushReport) {
  const { name, from } = preview;
  if (isKnownHere(form, preview)) return form.force && from ? [{ name, id: from }] : [];
  return (plan?.servers ?? [])
    .flatMap(({ refs }) => refs)
    .filter(({ status }) => status === 'forced' || status === 'deleted')
    .flatMap((ref) => (ref.from ? { name: ref.name, id: ref.from } : []));
}

export function choicesOf(form: PushForm, preview: PushPreview, plan?: PushReport): PushChoices {
  const { what, followTags, signed, atomic } = form;
  return {
    ...{ followTags, signed, atomic },
    remote: preview.remote,
    ...(isWholesale(form)
      ? { [what]: true, prune: form.prune }
      : { refspecs: [`${what}:${preview.name}`] }),
    setUpstream: setsUpstream(form, preview),
    verify: !form.skipsHook,
    pushOptions: form.pushOptions?.match(/\S.*/g)?.map((line) => encodeName(line.trimEnd())),
    leases: leasesFor(form, preview, plan),
  };
}
