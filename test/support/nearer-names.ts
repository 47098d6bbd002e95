/** Turns at merges, then steps along first parents. A name that ends in steps counts a turn more. */
function lengthOf(name: string) {
  const turns = (name.match(/\^[1-9]/g)?.length ?? 0) + +/~\d+$/.test(name);
  const steps = [...name.matchAll(/~(\d+)/g)].reduce((sum, [, count]) => sum + Number(count), 0);
  return turns * 65535 + steps;
}

/**
 * Before 2.40 Git named a commit after the oldest tag that contains it; since then, after the
 * nearest. Under such a Git, a line that differs is right if its name is shorter, and is just what
 * Git says when it may use only that tag.
 */
export function isNearerName(
  git: (args: string[]) => string,
  command: string,
  id: string,
  ours: string,
  theirs: string,
) {
  if (!/^name-rev|--contains/.test(command) || lengthOf(ours) >= lengthOf(theirs)) return false;
  const [, major, minor] = /(\d+)\.(\d+)/.exec(git(['version']))!.map(Number);
  if (major > 2 || minor >= 40) return false;
  const tag = ours.replace(/^\S+ /, '').replace(/^tags\/|[~^].*/g, '');
  const limit = command.startsWith('name-rev') ? `--refs=refs/tags/${tag}` : `--match=${tag}`;
  return git([...command.split(' '), limit, id]).trim() === ours;
}
