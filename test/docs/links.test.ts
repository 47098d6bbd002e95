import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';

const manual = readdirSync('docs').map((name) => `docs/${name}`);
const pages = ['README.md', ...manual];

const proseOf = (page: string) => readFileSync(page, 'utf8').replace(/^```[^]*?^```/gm, '');

/** As GitHub makes them from headings. */
function anchorsOf(page: string) {
  const headings = proseOf(page).match(/(?<=^#+ ).*/gm) ?? [];
  return headings.map((it) =>
    it
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

test('every link leads to a file, and to exactly one heading if it names one', () => {
  const links = pages.flatMap((page) =>
    Array.from(proseOf(page).matchAll(/\]\((?!https?:)([^)]+)\)/g), ([, link]) => ({ page, link })),
  );
  const broken = links.filter(({ page, link }) => {
    const [file, anchor] = link.split('#');
    const target = file ? join(dirname(page), file) : page;
    if (!existsSync(target)) return true;
    return anchor && anchorsOf(target).filter((it) => it === anchor).length !== 1;
  });
  expect(links).not.toEqual([]);
  expect(broken).toEqual([]);
});

test('the README lists every page', () => {
  const readme = proseOf('README.md');
  expect(manual.filter((page) => !readme.includes(`](${page})`))).toEqual([]);
});

test('every path of the source that a page names exists', () => {
  const path = /(?<=`)(?:core|electron|renderer|test)\/[\w./-]+(?=`)/g;
  const named = pages.flatMap((page) => proseOf(page).match(path) ?? []);
  expect(named).not.toEqual([]);
  expect(named.filter((it) => !existsSync(it))).toEqual([]);
});
