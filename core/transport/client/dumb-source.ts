import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inflateSync } from 'node:zlib';
import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { sha1, sha256, type HashAlgorithm, type ObjectId } from '../../format/hash';
import { corruptObject, hashObject, isObjectType, maxObjectSize } from '../../format/object';
import { Mode } from '../../format/tree';
import { walkCommits } from '../../history/walking/walk';
import { PackIndex } from '../../store/objects/pack-index';
import type { Ref } from '../../store/refs/ref-store';
import type { Repository } from '../../store/repository';
import type { HttpResponse, HttpSession } from '../http/session';
import type { TransportScope } from '../scope';
import { checkedName, parseRefLines, unsupportedByServer } from './greeting';
import { localTips } from './negotiator';
import { storePack } from './receiving';
import type { Delivery, FetchSource, ObjectRequest, RemoteRefs } from './source';

function bytesOf({ body }: HttpResponse): Buffer {
  const chunks: Buffer[] = [];
  for (let chunk; (chunk = body());) chunks.push(chunk);
  return Buffer.concat(chunks);
}

function decodeLoose(file: Buffer, id: ObjectId, hash: HashAlgorithm) {
  let content: Buffer;
  try {
    content = inflateSync(file, { maxOutputLength: maxObjectSize });
  } catch {
    throw corruptObject(id, "the server's copy cannot be decompressed");
  }
  const [header, type] = /^(\w+) \d+\0/.exec(content.toString('latin1', 0, 32)) ?? [''];
  const data = content.subarray(header.length);
  if (type && isObjectType(type) && hashObject(type, data, hash) === id) return { type, data };
  throw corruptObject(id, "the server's copy is not what its name says");
}

/** A repository's files on a plain web server. Objects are found one by one, from the tips down. */
export class DumbSource implements FetchSource {
  readonly hash: HashAlgorithm;
  private readonly refs: Ref[];
  /** Packs not yet downloaded, each with its index once that has been needed. */
  private packs?: Map<string, PackIndex | null>;
  private indexFolder?: string;

  constructor(
    private readonly scope: TransportScope,
    private readonly session: HttpSession,
    infoRefs: HttpResponse,
  ) {
    const lines = bytesOf(infoRefs).toString('latin1').split(/\r?\n/).filter(Boolean);
    if (!lines.every((line) => /^[0-9a-f]{40,64}\t/.test(line))) {
      const message = `${session.url} is not a Git repository, though a web server answers there. Check the address.`;
      throw new PlaitError('not-found', message);
    }
    this.hash = lines[0]?.indexOf('\t') === sha256.hexLength ? sha256 : sha1;
    this.refs = parseRefLines(lines, this.hash);
  }

  listRefs(): RemoteRefs {
    const { refs, hash } = this;
    const head = this.text('HEAD').trim();
    if (!head.startsWith('ref: ')) {
      const isId = /^[0-9a-f]+$/.test(head);
      return { refs: [...(isId ? parseRefLines([`${head} HEAD`], hash) : []), ...refs] };
    }
    const target = checkedName(head.slice(5));
    const id = refs.find(({ name }) => name === target)?.id;
    return id ? { refs: [{ name: 'HEAD', id, target }, ...refs] } : { refs, unbornHead: target };
  }

  deliver(repository: Repository, { wants, deepening, filter }: ObjectRequest): Delivery {
    if (deepening) throw unsupportedByServer('shallow history');
    if (filter) this.scope.onWarning?.('The server does not filter objects, so it sends them all.');
    const { objects } = repository;
    const tips = localTips(repository).map((id) => ({ id }));
    const seen = new Set([...walkCommits(repository, tips)].map(({ id }) => id));
    const known = seen.size;
    for (const pending = [...wants]; pending.length > 0;) {
      const id = pending.pop()!;
      if (seen.has(id)) continue;
      seen.add(id);
      this.scope.throwIfCancelled?.();
      if (!objects.has(id)) this.download(repository, id, seen.size - known);
      const type = objects.info(id)?.type;
      if (type === 'tag') pending.push(objects.readTag(id).object);
      if (type === 'commit') {
        const { tree, parents } = objects.readCommit(id);
        pending.push(...parents, tree);
      }
      for (const entry of type === 'tree' ? objects.readTree(id) : []) {
        if (entry.mode !== Mode.submodule) pending.push(entry.id);
      }
    }
    return { pack: null, shallow: [], unshallow: [] };
  }

  close(): void {
    this.session.close();
    for (const index of this.packs?.values() ?? []) index?.close();
    if (this.indexFolder) rmSync(this.indexFolder, { recursive: true, force: true });
  }

  /** Null when there is no such file. */
  private file(path: string): Buffer | null {
    const response = this.session.request({ path });
    const bytes = bytesOf(response);
    return response.status === 404 ? null : bytes;
  }

  private text(path: string): ByteString {
    return this.file(path)?.toString('latin1') ?? '';
  }

  private download(repository: Repository, id: ObjectId, done: number): void {
    this.scope.onProgress?.({ label: 'Fetching objects', done });
    const loose = this.file(`objects/${id.slice(0, 2)}/${id.slice(2)}`);
    if (loose) {
      const { type, data } = decodeLoose(loose, id, this.hash);
      return void repository.objects.write(type, data);
    }
    const name = this.packHolding(id);
    const response = name && this.session.request({ path: `objects/pack/${name}.pack` });
    if (response && response.status !== 404) storePack(this.scope, repository, response.body);
    if (repository.objects.has(id)) return;
    const message = `${this.session.url} lacks object ${id}. Its owner may need to run update-server-info.`;
    throw new PlaitError('missing-object', message, { id });
  }

  /** The pack is then taken off the list. */
  private packHolding(id: ObjectId): string | undefined {
    const listing = () => this.text('objects/info/packs').matchAll(/^P (pack-[0-9a-f]+)\.pack/gm);
    const packs = (this.packs ??= new Map([...listing()].map(([, name]) => [name, null])));
    for (const [name, known] of packs) {
      const index = known ?? this.downloadIndex(name);
      packs.set(name, index);
      if (!index || index.find(Buffer.from(id, 'hex'), 0) < 0) continue;
      index.close();
      packs.delete(name);
      return name;
    }
    return undefined;
  }

  private downloadIndex(name: string): PackIndex | null {
    const bytes = this.file(`objects/pack/${name}.idx`);
    if (!bytes) return null;
    const path = join((this.indexFolder ??= mkdtempSync(join(tmpdir(), 'plait-'))), `${name}.idx`);
    writeFileSync(path, bytes);
    return new PackIndex(path, this.hash.byteLength);
  }
}
