import type {
  FileChoice,
  OpenedConflict,
  Side,
  SideNames,
} from '../../core/service/contract/conflicts';
import { bySide, otherSide } from '../../core/service/model/resolution';
import { displayLine, displayName } from '../../core/service/model/text';

interface Question {
  /** What happened, as a sentence. */
  story: string;
  hint?: string;
  /** What each choice does. */
  labels: Partial<Record<FileChoice, string>>;
}

const typeNames = {
  file: 'a file',
  executable: 'an executable file',
  symlink: 'a link',
  submodule: 'a submodule',
  folder: 'a folder',
};

/** A conflict over a whole file, in plain words. */
export function questionOf(file: OpenedConflict, sides: SideNames): Question {
  const { previews, kind } = file;
  const name = bySide((side) => displayLine(sides[side].name));
  const path = bySide((side) => displayName(previews[side]?.path ?? file.path));
  const type = bySide((side) => typeNames[previews[side]?.type ?? 'file']);
  const both = `${name.ours} and ${name.theirs}`;
  const from = displayName(file.from ?? '');
  // Of a conflict between something and nothing, or a file and a folder.
  const keeper: Side = previews.ours && previews.ours.type !== 'folder' ? 'ours' : 'theirs';
  const other = otherSide(keeper);
  const keepOrDelete = {
    [keeper]: 'Keep the file',
    [other]: 'Delete the file',
    delete: 'Delete the file',
  };
  const versions = (noun: string) => bySide((side) => `Use the ${noun} from ${name[side]}`);
  switch (kind) {
    case 'content':
    case 'add/add': {
      const noun = previews.ours?.image ? 'image' : 'file';
      const story = `${both} both ${kind === 'content' ? 'changed' : 'added'} this ${noun}.`;
      return {
        story,
        hint: 'It cannot be merged line by line. Choose one version.',
        labels: versions(noun),
      };
    }
    case 'mode':
      return {
        story: `${both} agree on the content, but not on whether it can be run.`,
        labels: bySide((side) =>
          previews[side]?.type === 'executable' ? 'Make it executable' : 'Make it an ordinary file',
        ),
      };
    case 'symlink':
      return { story: `${both} point this link at different places.`, labels: versions('link') };
    case 'submodule':
      return {
        story: `${both} moved this submodule to different commits.`,
        hint: 'A choice records that commit and leaves the submodule’s files alone. To have both, merge them in the submodule, and keep what is on disk.',
        labels: versions('commit'),
      };
    case 'modify/delete':
      return {
        story: `${name[keeper]} changed this file, and ${name[other]} deleted it.`,
        labels: keepOrDelete,
      };
    case 'rename/delete':
      return {
        story: `${name[keeper]} renamed ${from} to ${path[keeper]}, and ${name[other]} deleted it.`,
        labels: keepOrDelete,
      };
    case 'rename/rename':
      return {
        story: `${name.ours} renamed ${from} to ${path.ours}, and ${name.theirs} renamed it to ${path.theirs}.`,
        hint: 'The changes of both sides are kept under the name that you choose.',
        labels: { ...bySide((side) => `Name it ${path[side]}`), both: 'Keep it under both names' },
      };
    case 'file/folder':
      return {
        story: `${name[keeper]} has a file of this name, and ${name[other]} has a folder.`,
        labels: {
          [keeper]: 'Keep the file, delete the folder',
          [other]: 'Keep the folder, delete the file',
          both: `Keep both, the file as ${path[keeper]}`,
        },
      };
    case 'distinct-types':
      return {
        story: `This is ${type.ours} in ${name.ours}, and ${type.theirs} in ${name.theirs}.`,
        labels: {
          ...bySide((side) => `Make it ${type[side]}`),
          both: `Keep both, as ${path.ours} and ${path.theirs}`,
        },
      };
    case 'relocated':
      return {
        story: `${name[keeper]} put ${from} in a folder that ${name[other]} moved.`,
        labels: {
          ...keepOrDelete,
          [keeper]: `Move it along, to ${path[keeper]}`,
          original: `Leave it at ${from}`,
        },
      };
    case 'one-sided':
      return {
        story: previews[keeper]
          ? `Only ${name[keeper]} has a file here.`
          : 'Neither side has this file any more.',
        labels: keepOrDelete,
      };
  }
}
