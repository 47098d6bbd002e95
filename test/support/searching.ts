import type { SearchQuery } from '../../core/service/contract/search';
import { handlers } from '../../core/service/search/handlers';
import type { Repository } from '../../core/store/repository';
import { tempFolder } from './git';

/** The ids that the search box finds. */
export async function searchFor(repository: Repository, query: SearchQuery, args: string[] = []) {
  let hex = '';
  const report = ({ hits }) => void (hex += Buffer.from(hits, 'base64').toString('hex'));
  const context = { repository, cacheFolder: tempFolder(), report, throwIfCancelled() {} };
  report(await handlers['search.run']({ query, args, hidden: [], solo: [] }, context));
  return [...(hex.match(new RegExp(`.{${repository.hash.hexLength}}`, 'g')) ?? [])];
}
