import { setImmediate as letOthersIn } from 'node:timers/promises';
import { CommitSearch } from '../../history/search/commit-search';
import { CommitTexts } from '../../history/search/commit-texts';
import { loadMailmap } from '../../store/mailmap';
import type { ParsedInputOf } from '../contract';
import type { Contributor, searchCalls, SearchProgress } from '../contract/search';
import type { CallContext, Handlers } from '../handler';
import { packIds } from '../history/packed-ids';
import { pathsOf, Views } from '../history/views';
import { criteriaOf } from './criteria';
import { markTexts } from './marks';
import { suggestPaths } from './paths';

const sliceMilliseconds = 15;
const reportMilliseconds = 150;
const maxPeople = 8;

type Range = Omit<ParsedInputOf<'search.run'>, 'query'>;

/** The commits of a range, in the order of its graph, and the paths that it is limited to. */
async function readRange(range: Range, context: CallContext<never>) {
  const views = Views.of(context.repository, context.cacheFolder);
  const query = views.query(range);
  for (const { builder } = query; ; context.throwIfCancelled()) {
    try {
      builder.advance(sliceMilliseconds);
    } catch (error) {
      views.discard(query);
      throw error;
    }
    const graph = builder.complete;
    if (graph) return { commits: graph.rows.commits, paths: pathsOf(query, graph) };
    await letOthersIn();
  }
}

/** Takes each of `steps`, leaving the thread to other calls between slices, and reporting now and then. */
async function inSlices<Step>(
  steps: Iterable<Step>,
  take: (step: Step) => void,
  report: () => void,
  { throwIfCancelled }: CallContext<never>,
): Promise<void> {
  let sliceEnd = performance.now() + sliceMilliseconds;
  let nextReport = sliceEnd + 2 * sliceMilliseconds;
  for (const step of steps) {
    take(step);
    const now = performance.now();
    if (now < sliceEnd) continue;
    if (now >= nextReport) {
      report();
      nextReport = now + reportMilliseconds;
    }
    await letOthersIn();
    throwIfCancelled();
    sliceEnd = performance.now() + sliceMilliseconds;
  }
}

export const handlers: Handlers<keyof typeof searchCalls> = {
  async 'search.run'({ query, ...range }, context) {
    const { commits, paths } = await readRange(range, context);
    const criteria = criteriaOf(context.repository, query, paths);
    const search = new CommitSearch(context.repository, criteria);
    let fresh: number[] = [];
    let count = 0;
    const progress = (): SearchProgress => {
      const [hits, earlierCount] = [packIds(search.table, fresh), count];
      count += fresh.length;
      fresh = [];
      return { hits, earlierCount, count, searched: search.searched, total: commits.length };
    };
    const take = (commit: number) => void (commit >= 0 && fresh.push(commit));
    await inSlices(search.run(commits), take, () => context.report(progress()), context);
    return progress();
  },

  'search.mark': ({ query, texts }, { repository }) => markTexts(repository, query, texts),

  'search.firstMatch'({ query, id, paths }, { repository, cacheFolder }) {
    const { table } = Views.of(repository, cacheFolder);
    return new CommitSearch(repository, criteriaOf(repository, query, paths)).firstMatch(
      table.rowOf(id),
    );
  },

  async 'search.people'({ role, text, ...range }, context) {
    const { repository, cacheFolder } = context;
    const { commits } = await readRange(range, context);
    const texts = CommitTexts.of(repository, Views.of(repository, cacheFolder).table);
    const mailmap = loadMailmap(repository);
    const counts = new Map<number, number>();
    const busiest = (): Contributor[] => {
      const byName = new Map<string, number>();
      for (const [person, count] of counts) {
        const { name, email } = texts.identityOf(person, mailmap);
        const isMatch = `${name} <${email}>`.toLowerCase().includes(text.toLowerCase());
        if (isMatch && name) byName.set(name, (byName.get(name) ?? 0) + count);
      }
      const people = [...byName].map(([name, commitCount]) => ({ name, commitCount }));
      return people.sort((a, b) => b.commitCount - a.commitCount).slice(0, maxPeople);
    };
    const take = (commit: number) => {
      const person = texts.personOf(commit, role);
      counts.set(person, (counts.get(person) ?? 0) + 1);
    };
    await inSlices(commits, take, () => context.report(busiest()), context);
    return busiest();
  },

  'search.paths': ({ text }, { repository, throwIfCancelled }) =>
    suggestPaths(repository, text, throwIfCancelled),
};
