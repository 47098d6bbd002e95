import { version } from '../../../package.json';
import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { encodeLines, flushPacket } from '../../format/pkt-line';
import type { Config } from '../../store/config/config';
import type { Ref } from '../../store/refs/ref-store';
import type { Repository } from '../../store/repository';

export const agentCapability = `agent=plait/${version}`;

/** Applies `transfer.hideRefs` and its like. The last rule that matches decides; `!` shows a ref. */
export function hiddenRefsOf(config: Config, section: 'uploadpack' | 'receive') {
  const rules = config.entries
    .filter(({ key }) => key === 'transfer.hiderefs' || key === `${section}.hiderefs`)
    .map(({ value }) => ({
      hides: !value?.startsWith('!'),
      prefix: (value ?? '').replace(/^!?\^?/, '').replace(/\/*$/, '/'),
    }))
    .reverse();
  return (name: ByteString): boolean =>
    rules.find(({ prefix }) => `${name}/`.startsWith(prefix))?.hides ?? false;
}

/** HEAD, if it leads anywhere, then the rest by name. Hidden refs are among them. */
export function refsWithHead({ refs, objects }: Repository): Ref[] {
  const id = refs.exists('HEAD') ? refs.resolve('HEAD') : null;
  const head =
    id && objects.has(id) ? [{ name: 'HEAD', id, target: refs.currentBranch() ?? undefined }] : [];
  return [...head, ...refs.list()];
}

/** The greeting of versions 0 and 1. */
export function formatAdvertisement(
  repository: Repository,
  refs: readonly Pick<Ref, 'name' | 'id' | 'peeled'>[],
  capabilities: readonly (string | false | undefined)[],
  protocolVersion: number,
): Buffer {
  const { hash, shallow } = repository;
  const lines = refs.flatMap(({ name, id, peeled }) =>
    peeled ? [`${id} ${name}`, `${peeled} ${name}^{}`] : `${id} ${name}`,
  );
  const offered = [...capabilities, `object-format=${hash.name}`, agentCapability].filter(Boolean);
  lines[0] = `${lines[0] ?? `${hash.nullId} capabilities^{}`}\0${offered.join(' ')}`;
  return Buffer.concat([
    encodeLines(protocolVersion === 1 ? ['version 1'] : []),
    encodeLines(lines),
    encodeLines([...shallow].map((id) => `shallow ${id}`)),
    flushPacket,
  ]);
}

export function checkObjectFormat({ hash }: Repository, asked: ByteString): void {
  if (asked === hash.name) return;
  throw new PlaitError(
    'protocol',
    `This repository's ids are ${hash.name}, and the client's are ${toDisplayText(asked)}. The two cannot exchange objects.`,
  );
}
