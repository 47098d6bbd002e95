import { toByteString, toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { configuredUrls } from '../../store/remotes';
import type { Repository } from '../../store/repository';
import { fetchRemoteOf } from '../../store/upstream';
import { parseAddress, withoutSecret } from '../../transport/address';

export const isRelativeUrl = (url: ByteString) => /^\.\.?\//.test(url);

export function usualRemoteOf({ config, refs }: Repository): ByteString {
  return fetchRemoteOf(config, refs.currentBranch() ?? '');
}

/** `base` counts as a folder. Going above its host is refused, since that would name another host. */
export function joinUrl(base: ByteString, relative: ByteString): ByteString {
  const [root] = /^(?:[a-z][\w+.-]*:\/\/[^/]*\/?|[^/]*:\/?|\/|(?:\.\.\/)*)/i.exec(base)!;
  const names = base.slice(root.length).replace(/^\.\/|\/+$/g, '');
  const kept = names === '' ? [] : names.split('/');
  const [steps] = /^(?:\.\.?\/)*/.exec(relative)!;
  for (const step of steps.split('/')) {
    if (step !== '..' || kept.pop() !== undefined) continue;
    const [from, to] = [base, relative].map((it) => withoutSecret(toDisplayText(it)));
    throw new PlaitError('bad-url', `The URL ${to} leads above the top of ${from}. Correct it.`);
  }
  const start = root.includes('://') && !root.endsWith('/') ? `${root}/` : root;
  return start + [...kept, relative.slice(steps.length).replace(/\/$/, '')].join('/');
}

/** A URL from `.gitmodules`, made whole. Refuses one that could run a program. */
export function resolveUrl(repository: Repository, url: ByteString): ByteString {
  const base =
    configuredUrls(repository.config, usualRemoteOf(repository), 'url').at(0) ??
    toByteString(repository.requireWorkTree().replaceAll('\\', '/'));
  const whole = isRelativeUrl(url) ? joinUrl(base, url) : url;
  parseAddress(whole);
  return whole;
}
