import type { TransportScope } from '../../transport/scope';
import type { ProgramScope } from '../hooks';

/** What fetching into a repository or pushing from it takes. */
export type RemoteScope = ProgramScope & TransportScope;
