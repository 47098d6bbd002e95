import { hostname } from 'node:os';
import { toByteString, type ByteString } from '../format/bytes';
import { clockOf, formatZone } from '../format/dates/clock';
import { parseExactDate } from '../format/dates/date-parse';
import { PlaitError } from '../format/errors';
import type { Person } from '../format/person';
import type { Config } from './config/config';
import { environmentBytes, type Environment } from './environment';

export type Role = 'author' | 'committer';

/** A `Repository` is one. */
interface IdentitySource {
  config: Config;
  env: Environment;
}

/** Drops what would break an identity line, and the stray punctuation that Git trims. */
export function cleanIdentityPart(text: ByteString): ByteString {
  return text.replace(/^[\0- ,:;<>"\\']+|[\0- ,:;<>"\\']+$|[\n\0<>]/g, '');
}

function stated({ config, env }: IdentitySource, role: Role, part: 'name' | 'email') {
  const text =
    environmentBytes(env, `GIT_${role}_${part}`.toUpperCase()) ??
    (config.get(`${role}.${part}`) || config.get(`user.${part}`));
  const mayGuess = part === 'email' && !config.getBoolean('user.useConfigOnly');
  const found = text ?? ((mayGuess && environmentBytes(env, 'EMAIL')) || undefined);
  return found === undefined ? undefined : cleanIdentityPart(found);
}

function momentOf(env: Environment, role: Role): Pick<Person, 'time' | 'zone'> {
  const clock = clockOf(env);
  const date = environmentBytes(env, `GIT_${role.toUpperCase()}_DATE`);
  if (date) return parseExactDate(date, clock);
  return { time: clock.now, zone: formatZone(clock.offsetAt(clock.now)) };
}

/** Who is writing, and when. Never guessed from the machine: a wrong name in a commit is for ever. */
export function identityOf(source: IdentitySource, role: Role): Person {
  const [name, email] = [stated(source, role, 'name'), stated(source, role, 'email')];
  if (name && email !== undefined) return { name, email, ...momentOf(source.env, role) };
  const missing = [...(name ? [] : ['name']), ...(email === undefined ? ['email'] : [])];
  throw new PlaitError(
    'missing-identity',
    `The ${role} is unknown. Set ${missing.map((part) => `user.${part}`).join(' and ')} in your Git config.`,
    { role, missing },
  );
}

/** The committer, or else the account: moving a ref must not wait for an identity. */
export function reflogIdentityOf(source: IdentitySource): Person {
  const { env } = source;
  const account = cleanIdentityPart(toByteString(env.USER ?? env.USERNAME ?? '')) || 'unknown';
  return {
    name: stated(source, 'committer', 'name') || account,
    email: stated(source, 'committer', 'email') ?? `${account}@${toByteString(hostname())}`,
    ...momentOf(env, 'committer'),
  };
}
