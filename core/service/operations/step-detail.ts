import { compareBytes, toByteString, type ByteString } from '../../format/bytes';
import { shortId } from '../../format/hash';
import { parseReflog, type ReflogEntry } from '../../format/refs/reflog';
import { isIncidental, type Change, type State } from '../../operations/journal/changes';
import { diffSettings } from '../../operations/journal/config-changes';
import { entryFolderOf, readStep } from '../../operations/journal/entries';
import { isFolderState } from '../../operations/journal/file-states';
import { parseRefState } from '../../operations/journal/git-states';
import { withKeptData } from '../../operations/journal/kept-data';
import { plainRefName } from '../../store/refs/ref-names';
import type { Repository } from '../../store/repository';
import type { ChangedThing, ChangeGroup, StepDetail } from '../contract/undo';
import { maskLogins, maskSetting } from '../settings/secrets';

const maxThingsShown = 200;
const groupOrder: ChangeGroup[] = ['refs', 'stashes', 'files', 'staged', 'settings', 'state'];

function thing(name: ByteString, before: unknown, after: unknown): ChangedThing {
  return { name, kind: !before ? 'added' : !after ? 'removed' : 'changed' };
}

function shortRefValue(state: State): ByteString | undefined {
  const value = parseRefState(state);
  return typeof value === 'string'
    ? shortId(value)
    : value
      ? plainRefName(value.target)
      : undefined;
}

function stashChanges(before: ReflogEntry[], after: ReflogEntry[]): ChangedThing[] {
  const onlyIn = (one: ReflogEntry[], other: ReflogEntry[]) =>
    one.filter(({ newId }) => !other.some((entry) => entry.newId === newId));
  return [
    ...onlyIn(after, before).map(({ message }) => thing(message, false, true)),
    ...onlyIn(before, after).map(({ message }) => thing(message, true, false)),
  ];
}

function describeChange(
  { hash }: Repository,
  [area, name, before, after]: Change,
  textOf: (state: State) => ByteString,
): [ChangeGroup, ChangedThing[]] | null {
  if (area === 'resolved' || isIncidental(area, name)) return null;
  if (area === 'index') return ['staged', [thing(name, before, after)]];
  if (area === 'ref') {
    const values = { from: shortRefValue(before), to: shortRefValue(after) };
    return name === 'refs/stash' ? null : ['refs', [{ ...thing(name, before, after), ...values }]];
  }
  if (area === 'log') {
    const [earlier, later] = [before, after].map((state) => parseReflog(textOf(state), hash));
    if (name === 'refs/stash') return ['stashes', stashChanges(earlier, later)];
    return before && after ? ['state', [thing(`logs/${name}`, before, after)]] : null;
  }
  if (area === 'config') {
    const settings = diffSettings(textOf(before), textOf(after)).map((setting) => {
      const [from, to] = [setting.before, setting.after].map(
        (all) => all.map((value) => maskSetting(setting.key, value ?? '')).join(', ') || undefined,
      );
      return {
        ...thing(maskLogins(setting.key), setting.before.length, setting.after.length),
        from,
        to,
      };
    });
    return ['settings', settings];
  }
  const [was, is] = [before, after].map((state) => state !== null && !isFolderState(state));
  if (!was && !is) return null;
  const path = area.startsWith('at:') ? `${toByteString(area.slice(3))}/${name}` : name;
  return [area === 'git' ? 'state' : 'files', [thing(path, was, is)]];
}

export function describeStep(repository: Repository, id: string): StepDetail {
  const groups = groupOrder.map((group) => ({ group, things: [] as ChangedThing[], total: 0 }));
  const changes = readStep(repository, id).changes.sort((a, b) => compareBytes(a[1], b[1]));
  withKeptData(repository, entryFolderOf(repository, id), (kept) => {
    const textOf = (state: State) => (state === null ? '' : kept.read(state).toString('latin1'));
    for (const change of changes) {
      const [name, things = []] = describeChange(repository, change, textOf) ?? [];
      const group = groups.find((it) => it.group === name);
      if (!group) continue;
      group.things.push(...things.slice(0, maxThingsShown - group.things.length));
      group.total += things.length;
    }
  });
  return { groups: groups.filter(({ total }) => total > 0) };
}
