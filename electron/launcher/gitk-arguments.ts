import { existsSync, realpathSync } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { PlaitError } from '../../core/format/errors';

/** Options whose value may be the next word, which is then neither a revision nor a path. */
const takesValue =
  /^(-[nSGL]|--(since|after|until|before|(max|min)-(count|age)|skip|author|committer|grep|glob|exclude))$/;

/**
 * Rewrites gitk's arguments, as typed in `folder`, to mean the same at the top of the working
 * tree. Paths end up after `--`; as in Git, that may be left out before a pattern or a file.
 */
export function argumentsFromTop(
  args: string[],
  folder: string,
  workTree: string | null,
  isRef: (word: string) => boolean,
): string[] {
  if (workTree === null) return args;
  const isPath = (word: string, at: number) =>
    !word.startsWith('-') &&
    !takesValue.test(args[at - 1] ?? '') &&
    (isPattern(word) || existsSync(resolve(folder, word))) &&
    !isRef(word);
  const dashes = args.indexOf('--');
  const end = dashes >= 0 ? dashes : args.findIndex(isPath);
  if (end < 0) {
    // A branch that shares its name with a file at the top needs the dashes there.
    return args.some((word) => existsSync(resolve(workTree, word))) ? [...args, '--'] : args;
  }

  const here = realpathSync(folder);
  const paths = args.slice(dashes >= 0 ? end + 1 : end);
  return [...args.slice(0, end), '--', ...paths.map((path) => pathFromTop(path, here, workTree))];
}

/** Wildcards, unless inside the forms of revision that search messages or name a date. */
function isPattern(word: string): boolean {
  return /[*?[]/.test(word) && !/^:\/|[@^]\{/.test(word);
}

function pathFromTop(pathspec: string, folder: string, workTree: string): string {
  const [magic] = /^(:\([^)]*\)|:[!^/]*:?)?/.exec(pathspec) ?? [''];
  if (/^:[!^]*\/|[(,]top[,)]/.test(magic)) return pathspec;
  const pattern = pathspec.slice(magic.length);
  const fromTop = relative(workTree, resolve(folder, pattern)).split(sep).join('/');
  if (isAbsolute(fromTop) || /^\.\.(\/|$)/.test(fromTop)) {
    throw new PlaitError(
      'bad-pathspec',
      `The path ${pattern} is outside the repository at ${workTree}. Name a path inside it.`,
    );
  }
  return `${magic}${fromTop || '.'}${fromTop && pattern.endsWith('/') ? '/' : ''}`;
}
