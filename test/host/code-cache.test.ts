import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compileCached } from '../../electron/thread/code-cache';
import { tempFolder } from '../support/git';

test('compiled code is reused, but never when it is damaged or its source has changed', () => {
  const [path, cachePath] = [join(tempFolder(), 'a.cjs'), join(tempFolder(), 'code/a')];
  const load = () => {
    const { script, save } = compileCached(path, cachePath);
    save?.();
    return { value: script.runInThisContext()(), wasCached: !save };
  };
  writeFileSync(path, 'return 1');
  expect(load()).toEqual({ value: 1, wasCached: false });
  expect(load()).toEqual({ value: 1, wasCached: true });
  writeFileSync(path, 'return 2');
  expect(load()).toEqual({ value: 2, wasCached: false });
  writeFileSync(cachePath, readFileSync(cachePath).fill(0xff, 80));
  expect(load()).toEqual({ value: 2, wasCached: false });
  expect(compileCached(path, join(path, 'below-a-file')).save()).toBeUndefined();
});
