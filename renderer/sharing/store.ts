import { create } from 'zustand';
import type { ShareStatus } from '../../core/service/contract/sharing';

export interface Share extends ShareStatus {
  isOnNetwork: boolean;
  stop: () => void;
}

/** Null while the repository is not shared. */
export const useShare = create<{ share: Share | null }>(() => ({ share: null }));

export const cloneCommandOf = ({ url }: Share) => `git clone ${url}`;
