import type { ByteString } from '../../format/bytes';
import { clockOf } from '../../format/dates/clock';
import { parseHumanDate } from '../../format/dates/date-parse';
import { hasErrorCode } from '../../format/errors';
import { badConfigValue } from '../../store/config/config';
import type { Repository } from '../../store/repository';

/** A time in seconds: what is no newer has expired. */
export type Expiry = number;

export const expireAll: Expiry = Infinity;
export const expireNothing: Expiry = -Infinity;

export function parseExpiry({ env }: Repository, text: ByteString): Expiry {
  if (text === 'never' || text === 'false') return expireNothing;
  if (text === 'now' || text === 'all') return expireAll;
  return parseHumanDate(text, clockOf(env)).time;
}

export function configuredExpiry(repository: Repository, key: ByteString): Expiry | undefined {
  const entry = repository.config.entry(key);
  try {
    return entry && parseExpiry(repository, entry.value ?? '?');
  } catch (error) {
    if (!entry || !hasErrorCode(error, 'bad-argument')) throw error;
    throw badConfigValue(entry, 'a time such as "2 weeks ago", "now" or "never"');
  }
}

/** The grace period of unreachable objects. */
export function pruneExpiryOf(repository: Repository): Expiry {
  return configuredExpiry(repository, 'gc.pruneExpire') ?? parseExpiry(repository, '2 weeks ago');
}
