import { toDisplayText, type ByteString } from '../../format/bytes';
import { parseConfigBoolean } from '../../format/config/config-value';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { abbreviator } from '../../store/objects/abbreviation';
import type { Repository } from '../../store/repository';
import { Describer } from './describe';

/** `%(describe:<settings>)`, which is empty for a commit that no tag names. */
export function describerFor(repository: Repository, settings: ByteString | undefined) {
  const patterns = { match: [] as ByteString[], exclude: [] as ByteString[] };
  let source: 'annotated' | 'tags' = 'annotated';
  let length: number | undefined;
  for (const setting of settings ? settings.split(',') : []) {
    const [, name, value = null] = /^([^=]*)(?:=(.*))?$/s.exec(setting) ?? [];
    const isOn = parseConfigBoolean(value);
    if (name === 'tags' && typeof isOn === 'boolean') source = isOn ? 'tags' : 'annotated';
    else if (name === 'abbrev' && /^\d+$/.test(value ?? '')) length = Number(value);
    else if ((name === 'match' || name === 'exclude') && value) patterns[name].push(value);
    else {
      const message = `%(describe) takes tags, abbrev=, match= and exclude=, not '${toDisplayText(setting)}'.`;
      throw new PlaitError('bad-argument', message);
    }
  }
  const describer = new Describer(repository, { ...patterns, source });
  const abbreviate = length === 0 ? null : abbreviator(repository, length && Math.max(length, 4));
  return (commit: ObjectId): ByteString => {
    const found = describer.nearest(commit);
    return found ? describer.spell(commit, found, abbreviate) : '';
  };
}
