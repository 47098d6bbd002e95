import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Logins } from '../../electron/session/logins';
import { tempFolder } from '../support/git';

const url = 'https://example.org';
const ann = { username: 'ann', password: 'open sesame' };

/** A test machine has no keychain, so this holds the key. */
function newCipher(isAvailable = true) {
  const keys = ['aes-256-cbc', randomBytes(32), randomBytes(16)] as const;
  const through = (cipher, data) => Buffer.concat([cipher.update(data), cipher.final()]);
  return {
    isAvailable: () => isAvailable,
    encrypt: (text) => through(createCipheriv(...keys), text),
    decrypt: (data) => through(createDecipheriv(...keys), data).toString(),
  };
}

const newPath = () => join(tempFolder(), 'plait/logins.json');

test('a remembered login is sealed, survives a restart, and serves its own account alone', () => {
  const [path, cipher] = [newPath(), newCipher()];
  new Logins(path, cipher).keep(url, ann, true);
  const text = readFileSync(path, 'utf8');
  const { formatVersion, logins: saved } = JSON.parse(text);
  expect(formatVersion).toBe(1);
  expect(text + Buffer.from(saved[0].sealed, 'base64')).not.toContain(ann.password);
  if (process.platform !== 'win32') expect(statSync(path).mode & 0o777).toBe(0o600);

  const logins = new Logins(path, cipher);
  expect(logins.list().accounts).toEqual([{ url, username: 'ann', isSaved: true }]);
  expect([logins.recall(url), logins.recall(url, 'ann')]).toEqual([ann, ann]);
  expect([logins.recall(url, 'bob'), logins.recall('http://example.org')]).toEqual([null, null]);
  expect(new Logins(path, newCipher()).recall(url)).toBeNull();
  writeFileSync(path, text.replace(url, 'https://example.net'));
  expect(logins.recall('https://example.net')).toBeNull();

  writeFileSync(path, text);
  logins.forget({ url, username: 'ann' });
  expect(JSON.parse(readFileSync(path, 'utf8')).logins).toEqual([]);
});

test.each([
  ['it is not asked for', newCipher(), false],
  ['there is no keychain', newCipher(false), true],
  ['the host has no cipher', undefined, true],
])('a login stays in memory where %s', (_, cipher, remember) => {
  const path = newPath();
  const logins = new Logins(path, cipher);
  logins.keep(url, ann, remember);
  expect([logins.recall(url), existsSync(path)]).toEqual([ann, false]);
});

test('the file of a newer Plait is left alone', () => {
  const text = '{"formatVersion":2}';
  const path = join(tempFolder(), 'logins.json');
  writeFileSync(path, text);
  const logins = new Logins(path, newCipher());
  expect(() => logins.keep(url, ann, true)).toThrow('from a newer Plait');
  expect([logins.recall(url), readFileSync(path, 'utf8')]).toEqual([ann, text]);
});

test.each(['{"form', '{"formatVersion":1,"logins":3}'])(
  'the damaged file %s is kept aside',
  (text) => {
    const [folder, cipher] = [tempFolder(), newCipher()];
    const path = join(folder, 'logins.json');
    writeFileSync(path, text);
    new Logins(path, cipher).keep(url, ann, true);
    expect(new Logins(path, cipher).recall(url)).toEqual(ann);
    const aside = readdirSync(folder).find((name) => name.includes('corrupt'));
    expect(readFileSync(join(folder, aside), 'utf8')).toBe(text);
  },
);
