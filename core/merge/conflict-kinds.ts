/** What a person has to decide, as far as the stages of an index tell. */
export type ConflictKind =
  | 'content'
  | 'add/add'
  | 'mode'
  | 'symlink'
  | 'submodule'
  | 'modify/delete'
  | 'rename/delete'
  | 'rename/rename'
  | 'file/folder'
  | 'distinct-types'
  /** Added to, or moved into, a folder that the other side renamed. */
  | 'relocated'
  /** What is left of a conflict whose other paths were resolved elsewhere. */
  | 'one-sided';
