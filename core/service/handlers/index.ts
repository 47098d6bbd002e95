import type { EngineCallName } from '../contract';
import type { Handlers } from '../handler';
import { bisectHandlers } from './bisect';
import { changesHandlers } from './changes';
import { branchHandlers } from './branches';
import { conflictsHandlers } from './conflicts';
import { detailHandlers } from './detail';
import { exchangeHandlers } from './exchange';
import { filesHandlers } from './files';
import { filteringHandlers } from './filtering';
import { healthHandlers } from './health';
import { historyHandlers } from './history';
import { lineageHandlers } from './lineage';
import { mergingHandlers } from './merging';
import { objectHandlers } from './objects';
import { patchHandlers } from './patches';
import { rebaseHandlers } from './rebase';
import { refTableHandlers } from './ref-table';
import { refsHandlers } from './refs';
import { remoteHandlers } from './remotes';
import { searchHandlers } from './search';
import { sharingHandlers } from './sharing';
import { submoduleHandlers } from './submodules';
import { undoHandlers } from './undo';

export const handlers: Handlers<EngineCallName> = {
  ...refsHandlers,
  ...historyHandlers,
  ...detailHandlers,
  ...lineageHandlers,
  ...filesHandlers,
  ...conflictsHandlers,
  ...changesHandlers,
  ...undoHandlers,
  ...remoteHandlers,
  ...sharingHandlers,
  ...refTableHandlers,
  ...exchangeHandlers,
  ...objectHandlers,
  ...healthHandlers,
  ...submoduleHandlers,
  ...mergingHandlers,
  ...rebaseHandlers,
  ...filteringHandlers,
  ...patchHandlers,
  ...bisectHandlers,
  ...searchHandlers,
  ...branchHandlers,
};
