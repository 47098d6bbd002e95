import { checksum, type HashAlgorithm, type ObjectId } from '../hash';
import { corruptObject } from '../object';
import { bloomSettings } from './bloom-filter';

export interface GraphCommit {
  id: ObjectId;
  tree: ObjectId;
  /** Positions in the list of commits. */
  parents: number[];
  date: number;
}

const noParent = 0x70000000;
const highBit = 2 ** 31;
const maxLevel = 2 ** 30 - 1;

function words(values: ArrayLike<number>): Buffer {
  const bytes = Buffer.alloc(values.length * 4);
  for (let at = 0; at < values.length; at++) bytes.writeUInt32BE(values[at], at * 4);
  return bytes;
}

const halvesOf = (value: number) => [Math.floor(value / 2 ** 32), value % 2 ** 32];

/** Each commit's distance from its furthest root, and its date raised above its parents'. */
function generationsIn(commits: readonly GraphCommit[]) {
  const levels = new Uint32Array(commits.length);
  const corrected = new Float64Array(commits.length);
  const isOpened = new Uint8Array(commits.length);
  for (const pending = [...commits.keys()]; pending.length > 0;) {
    const position = pending[pending.length - 1];
    const { id, parents, date } = commits[position];
    const unknown = parents.filter((parent) => levels[parent] === 0);
    if (unknown.length > 0) {
      if (isOpened[position]++) throw corruptObject(id, 'it is its own ancestor');
      pending.push(...unknown);
      continue;
    }
    pending.pop();
    levels[position] = Math.min(maxLevel, Math.max(0, ...parents.map((it) => levels[it])) + 1);
    corrected[position] = Math.max(date, 1, ...parents.map((it) => corrected[it] + 1));
  }
  return { levels, corrected };
}

/** One whole commit-graph. `commits` are sorted by id and hold each other's parents. */
export function formatCommitGraph(
  commits: readonly GraphCommit[],
  hash: HashAlgorithm,
  changedPaths?: { version: number; filters: Buffer[] },
): Buffer {
  const { levels, corrected } = generationsIn(commits);
  const fanout = new Uint32Array(256);
  const [edges, offsets, overflows]: number[][] = [[], [], []];
  const records = commits.map(({ id, tree, parents, date }, position) => {
    fanout[parseInt(id.slice(0, 2), 16)]++;
    const [first = noParent, ...others] = parents;
    const second = others.length > 1 ? highBit + edges.length : (others[0] ?? noParent);
    if (others.length > 1) edges.push(...others.slice(0, -1), highBit + others[others.length - 1]);
    const offset = Math.min(corrected[position] - date, 2 ** 63);
    offsets.push(offset < highBit ? offset : highBit + overflows.length / 2);
    if (offset >= highBit) overflows.push(...halvesOf(offset));
    const [high, low] = halvesOf(date);
    return tree + words([first, second, levels[position] * 4 + (high % 4), low]).toString('hex');
  });
  for (let byte = 1; byte < 256; byte++) fanout[byte] += fanout[byte - 1];

  const chunks: [name: string, data: Buffer][] = [
    ['OIDF', words(fanout)],
    ['OIDL', Buffer.from(commits.map(({ id }) => id).join(''), 'hex')],
    ['CDAT', Buffer.from(records.join(''), 'hex')],
    ['GDA2', words(offsets)],
  ];
  if (overflows.length > 0) chunks.push(['GDO2', words(overflows)]);
  if (edges.length > 0) chunks.push(['EDGE', words(edges)]);
  if (changedPaths) {
    const { version, filters } = changedPaths;
    const settings = words([version, bloomSettings.hashCount, bloomSettings.bitsPerPath]);
    let end = 0;
    chunks.push(['BIDX', words(filters.map(({ length }) => (end += length)))]);
    chunks.push(['BDAT', Buffer.concat([settings, ...filters])]);
  }

  const parts: Buffer[] = [
    Buffer.from('CGPH'),
    Buffer.of(1, hash.name === 'sha1' ? 1 : 2, chunks.length, 0),
  ];
  let start = 8 + (chunks.length + 1) * 12;
  for (const [name, data] of [...chunks, ['\0\0\0\0', Buffer.alloc(0)] as const]) {
    parts.push(Buffer.from(name), words(halvesOf(start)));
    start += data.length;
  }
  const body = Buffer.concat([...parts, ...chunks.map(([, data]) => data)]);
  return Buffer.concat([body, checksum(body, hash)]);
}
