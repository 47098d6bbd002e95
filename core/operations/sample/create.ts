import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { toBuffer } from '../../format/bytes';
import { PlaitError, systemErrorCode } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import type { StoredFile } from '../../format/index-file/index-entry';
import type { Person } from '../../format/person';
import { formatTag } from '../../format/tag';
import { Mode } from '../../format/tree';
import { mergeCommits } from '../../merge/commits';
import { editTree } from '../../merge/tree/edit';
import { editConfig } from '../../store/config/config-writer';
import type { Environment } from '../../store/environment';
import { initRepository } from '../../store/init';
import { writeCommit } from '../../store/objects/commit-writer';
import { updateRefs } from '../../store/refs/ref-transaction';
import { openRepository, type Repository } from '../../store/repository';
import { resetToTree } from '../../worktree/checkout';
import { withWorktree } from '../../worktree/worktree';
import { sample, sampleMark } from './facts';
import { story, type Edit, type Scene } from './story';

const secondsPerScene = 19 * 3600 + 23 * 60;
const mainRef = `refs/heads/${sample.mainBranch}`;

/** Signing is off, as the user's key is not for this identity. */
const settings = [
  ['user.name', 'Sample User'],
  ['user.email', 'user@example.com'],
  ['commit.gpgSign', 'false'],
  ['tag.gpgSign', 'false'],
  [sampleMark.key, sampleMark.value],
];

function edited(text: string, edit: Edit): string {
  if (typeof edit === 'string') return edit;
  if ('append' in edit) return text + edit.append;
  const [from, to] = edit;
  if (!text.includes(from)) throw new PlaitError('internal', `The sample has no "${from}".`);
  return text.replace(from, () => to);
}

function editFiles({ objects }: Repository, tree: ObjectId, files: Record<string, Edit>): ObjectId {
  const edits = Object.entries(files).map(([path, edit]): [string, StoredFile] => {
    const old = objects.entryAt(tree, path);
    const text = edited(old ? objects.readBlob(old.id).toString('latin1') : '', edit);
    return [path, { mode: Mode.file, id: objects.write('blob', toBuffer(text)) }];
  });
  return editTree(objects, tree, edits) ?? tree;
}

/** Commits a scene, and moves its branch in `tips`. */
function play(repository: Repository, tips: Map<string, ObjectId>, scene: Scene, time: number) {
  const { objects, hash } = repository;
  const email = `author-${scene.by.toLowerCase()}@example.com`;
  const author: Person = { name: `Sample Author ${scene.by}`, email, time, zone: '+0000' };
  const branch = `refs/heads/${scene.on}`;
  const parent = tips.get(branch) ?? tips.get(mainRef);
  const record = (tree: ObjectId, parents: ObjectId[], message: string) =>
    tips.set(
      branch,
      writeCommit(repository, { tree, parents, message, author, committer: author }),
    );
  if ('merges' in scene) {
    const merged = `refs/heads/${scene.merges}`;
    const parents = [parent!, tips.get(merged)!];
    const { tree } = mergeCommits(repository, parents[0], parents[1]);
    record(tree, parents, `Merge branch '${scene.merges}'\n`);
    tips.delete(merged);
    return;
  }
  const { subject, body, files, tag } = scene;
  const tree = editFiles(repository, objects.peelTo(parent ?? hash.emptyTree, 'tree'), files);
  record(tree, parent ? [parent] : [], body ? `${subject}\n\n${body}\n` : `${subject}\n`);
  if (!tag) return;
  const object = tips.get(branch)!;
  const data = formatTag({
    object,
    type: 'commit',
    name: tag,
    tagger: author,
    message: `${subject}\n`,
  });
  tips.set(`refs/tags/${tag}`, objects.write('tag', data));
}

function fill(repository: Repository): void {
  editConfig(repository, 'local', (document) => {
    for (const [key, value] of settings) document.set(key, value);
  });
  repository.refresh();
  const tips = new Map<string, ObjectId>();
  const lastTime = Math.floor(Date.now() / 1000) - 3600;
  story.forEach((scene, at) =>
    play(repository, tips, scene, lastTime - (story.length - 1 - at) * secondsPerScene),
  );
  const message = 'sample: created';
  updateRefs(
    repository,
    Array.from(tips, ([name, to]) => ({ name, to, message })),
  );
  const tree = repository.objects.peelTo(tips.get(mainRef)!, 'tree');
  withWorktree(repository, {}, (worktree) => resetToTree(worktree, tree));
}

/** Making the folder is the test of whether its name is free, so nothing is ever overwritten. */
function claimFolder(parent: string): string {
  mkdirSync(parent, { recursive: true });
  for (let number = 1; ; number++) {
    const folder = join(parent, sample.folderName + (number > 1 ? `-${number}` : ''));
    try {
      mkdirSync(folder);
      return folder;
    } catch (error) {
      if (systemErrorCode(error) !== 'EEXIST') throw error;
    }
  }
}

/** Makes the sample repository in a new folder inside `parent`, and gives its path. */
export function createSample(parent: string, env: Environment): string {
  const folder = claimFolder(parent);
  // GIT_DIR and its like would send the writes into another repository.
  const ownEnv = Object.fromEntries(
    Object.entries(env).filter(([name]) => !/^GIT_(?!CONFIG_)/.test(name)),
  );
  try {
    initRepository(folder, { env: ownEnv, initialBranch: sample.mainBranch, template: '' });
    const repository = openRepository(folder, { env: ownEnv });
    try {
      fill(repository);
    } finally {
      repository.close();
    }
  } catch (error) {
    rmSync(folder, { recursive: true, force: true });
    throw error;
  }
  return folder;
}
