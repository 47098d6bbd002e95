import { mkdirSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { Settings } from '../../electron/session/settings';
import { tempFolder } from '../support/git';
import { until } from './support';

function settingsPath(content?: string) {
  const path = join(tempFolder(), 'settings.json');
  if (content !== undefined) writeFileSync(path, content);
  return path;
}

function save(settings: Settings, key: string, value: unknown) {
  settings.change(({ preferences }) => (preferences[key] = value));
  settings.flush();
}

test('changes are saved by themselves, with the format version', async () => {
  const path = join(tempFolder(), 'new/folder/settings.json');
  new Settings(path).change((values) => (values.theme = 'dark'));
  await until(() => new Settings(path).values.theme === 'dark');
  expect(JSON.parse(readFileSync(path, 'utf8')).formatVersion).toBe(1);
  expect(readdirSync(dirname(path))).toEqual(['settings.json']);
});

test('two running Plaits keep the changes of both, and fields that neither knows', () => {
  const path = settingsPath('{"formatVersion":1,"later":true}');
  const [one, two] = [new Settings(path), new Settings(path)];
  save(one, 'a', 1);
  save(two, 'b', 2);
  expect(new Settings(path).values).toMatchObject({ later: true, preferences: { a: 1, b: 2 } });
});

test.each(['', '{"formatVersion":1,"rec', '[]', 'null', '{"formatVersion":1,"recent":3}'])(
  'the corrupt file %j gives defaults, and is kept aside',
  (content) => {
    const path = settingsPath(content);
    const settings = new Settings(path);
    expect(settings.values.recent).toEqual([]);
    save(settings, 'a', 1);
    expect(new Settings(path).values.preferences).toEqual({ a: 1 });
    const aside = readdirSync(dirname(path)).find((name) => name.includes('corrupt'));
    expect(readFileSync(join(dirname(path), aside), 'utf8')).toBe(content);
  },
);

test('one bad field costs no other, and the first window is told', () => {
  const path = settingsPath('\ufeff{"formatVersion":1,"theme":7,"preferences":{"draft":"Half"}}');
  const settings = new Settings(path);
  expect(settings.notices).toEqual([expect.stringContaining(`${path} is damaged`)]);
  settings.flush();
  expect(new Settings(path)).toMatchObject({
    notices: [],
    values: { theme: 'system', preferences: { draft: 'Half' } },
  });
});

test('a folder in its place is kept aside', () => {
  const path = settingsPath();
  mkdirSync(join(path, 'inside'), { recursive: true });
  save(new Settings(path), 'a', 1);
  expect(new Settings(path).values.preferences).toEqual({ a: 1 });
  const aside = readdirSync(dirname(path)).find((name) => name.includes('corrupt'));
  expect(readdirSync(join(dirname(path), aside))).toEqual(['inside']);
});

test('the file of a newer Plait is left exactly as it is', () => {
  const content = '{"formatVersion":2,"recent":"elsewhere"}';
  const path = settingsPath(content);
  const settings = new Settings(path);
  save(settings, 'a', 1);
  expect(settings.values.preferences).toEqual({ a: 1 });
  expect(readFileSync(path, 'utf8')).toBe(content);
  expect(readdirSync(dirname(path))).toEqual(['settings.json']);
});

test('a lock left by a crash does not stop saving', () => {
  const path = settingsPath();
  writeFileSync(`${path}.lock`, 'half');
  utimesSync(`${path}.lock`, 1, 1);
  save(new Settings(path), 'a', 1);
  expect(new Settings(path).values.preferences).toEqual({ a: 1 });
});

test('a file that cannot be written is reported, and the values live on in memory', () => {
  const path = join(settingsPath('A file where the folder should be'), 'settings.json');
  const complaint = vi.spyOn(console, 'error').mockImplementation(() => {});
  const settings = new Settings(path);
  save(settings, 'a', 1);
  expect(complaint).toHaveBeenCalledWith(expect.stringContaining('could not save'));
  expect(settings.values.preferences).toEqual({ a: 1 });
  complaint.mockRestore();
});
