import { parseConfigBoolean } from '../../format/config/config-value';
import type { ObjectId } from '../../format/hash';
import type { Repository } from '../repository';

export type Abbreviator = (id: ObjectId) => string;

const rememberedIds = 4096;

export function configuredAbbreviationLength({ config, objects, hash }: Repository): number {
  const value = config.get('core.abbrev') ?? 'auto';
  if (value.toLowerCase() === 'auto') return objects.automaticAbbreviationLength();
  if (parseConfigBoolean(value) === false) return hash.hexLength;
  return config.getInteger('core.abbrev') ?? hash.hexLength;
}

/** Shortens ids to unique prefixes of at least `minLength`, by default `core.abbrev`. */
export function abbreviator(repository: Repository, minLength?: number): Abbreviator {
  // A commit is usually named again soon, as a parent.
  const recent = new Map<ObjectId, string>();
  return (id) => {
    minLength ??= configuredAbbreviationLength(repository);
    if (minLength >= id.length) return id;
    if (recent.size >= rememberedIds) recent.clear();
    const short = recent.get(id) ?? repository.objects.abbreviate(id, minLength);
    recent.set(id, short);
    return short;
  };
}
