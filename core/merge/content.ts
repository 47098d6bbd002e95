import { maxTextSize } from '../diff/line-table';
import type { ByteString } from '../format/bytes';
import type { AttributeValue } from '../format/patterns/attribute-rules';
import { isBinary } from '../format/text/binary';
import { customDriver, runDriver } from './custom-driver';
import { validMarkerSize } from './markers';
import type { Clash } from './result';
import type { MergeSession } from './session';
import { listThree, mapThree, type Three } from './sides';
import { mergeText } from './text';

interface ContentRequest {
  /** Decides which attributes apply. */
  path: ByteString;
  blobs: Three<Buffer>;
  labels: Three<ByteString>;
  /** The result will be merged again, so its markers must differ from the outer ones. */
  isNested?: boolean;
}

interface MergedContent {
  content: Buffer;
  clash?: Clash;
}

export function markerSizeOf(attributes: Map<string, AttributeValue>): number {
  return validMarkerSize(parseInt(String(attributes.get('conflict-marker-size')), 10));
}

/** Merges the content of a regular file in the way that its attributes ask. */
export function mergeContent(session: MergeSession, request: ContentRequest): MergedContent {
  const { settings, repository } = session;
  const { path, labels } = request;
  const blobs = mapThree(request.blobs, (blob) => settings.normalize?.(path, blob) ?? blob);
  const attributes = session.attributesOf(path);
  const markerSize = markerSizeOf(attributes) + 2 * session.depth + (request.isNested ? 1 : 0);
  const name = driverName(session, attributes.get('merge'));
  const program = customDriver(repository, name);
  if (program) return runDriver(session, program, { path, blobs, labels, markerSize });

  const favor = session.isVirtual ? undefined : settings.favor;
  const isText = (blob: Buffer) => blob.length <= maxTextSize && !isBinary(blob);
  if (name !== 'binary' && listThree(blobs).every(isText)) {
    const options = { ...settings, labels, markerSize };
    const { content, conflicts } = mergeText(blobs, {
      ...options,
      favor: name === 'union' ? name : favor,
    });
    return { content, clash: conflicts > 0 ? 'text' : undefined };
  }
  if (session.isVirtual) return { content: blobs.base };
  if (favor && name !== 'union') return { content: blobs[favor] };
  session.note({ kind: 'binary', path, labels });
  return { content: blobs.ours, clash: 'binary' };
}

function driverName(session: MergeSession, attribute: AttributeValue | undefined): ByteString {
  if (typeof attribute === 'boolean') return attribute ? 'text' : 'binary';
  const { config } = session.repository;
  const name = attribute ?? config.get('merge.default') ?? 'text';
  return session.isVirtual ? (config.get(`merge.${name}.recursive`) ?? name) : name;
}
