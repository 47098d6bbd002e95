import { formatTerm } from '../../core/service/model/search-query';
import { setRange } from '../history/store';
import { loadSession } from './commands';
import { useSearch } from './store';

/** gitk's `-S` and `-G` become a search, which can be followed and stopped as a range cannot. */
export async function searchInRange(args: string[]): Promise<void> {
  const rest: string[] = [];
  const query = { text: '', matchCase: true, isRegex: false };
  const dashes = args.includes('--') ? args.indexOf('--') : args.length;
  for (let at = 0; at < dashes; at++) {
    const [, letter, value] = /^-([SG])(.*)$/s.exec(args[at]) ?? [];
    query.isRegex ||= letter === 'G' || args[at] === '--pickaxe-regex';
    query.matchCase &&= !/^(-i|--regexp-ignore-case)$/.test(args[at]);
    if (letter) {
      const sought = value || (at + 1 < dashes ? args[++at] : '');
      query.text += `${formatTerm(letter === 'S' ? 'content' : 'lines', sought)} `;
    } else if (args[at] !== '--pickaxe-regex') rest.push(args[at]);
  }
  const session = await loadSession();
  useSearch.setState({ query: { ...query, text: query.text.trim() }, filters: true });
  setRange([...rest, ...args.slice(dashes)]);
  session.searchNow();
}
