import type { CommitSetup } from '../../../core/service/contract/changes';
import { getPreference, setPreference, usePreference } from '../../api/preferences';
import { repositoryPreferenceKey } from '../../app/store';
import { useRefs } from '../../refs/store';

interface Message {
  subject: string;
  body: string;
}

/**
 * Half-written messages, by what they are for. An amend or a merge has its own, so that it never
 * takes the place of the one for the next ordinary commit.
 */
interface Drafts {
  version: 1;
  next?: Message;
  special?: Message & { purpose: string };
  /** What was last committed, and from where. Undoing that commit brings it back. */
  spent?: Message & { place: string };
}

const noDrafts: Drafts = { version: 1 };

export const draftsKey = () => repositoryPreferenceKey('commitDrafts');
export const signOffKey = () => repositoryPreferenceKey('signOff');
/** Holds the id of the commit being amended, so that it lapses when HEAD moves. */
export const amendKey = () => repositoryPreferenceKey('amend');

export function isAmending(): boolean {
  return getPreference(amendKey(), '') === useRefs.getState().head.id;
}

export function useIsAmending(): boolean {
  const [amended] = usePreference(amendKey(), '');
  return useRefs(({ head }) => head.id === amended);
}

export function setAmending(isOn: boolean): void {
  setPreference(amendKey(), (isOn && useRefs.getState().head.id) || undefined);
}

export function splitText(text: string): Message {
  const [subject, ...rest] = text.split(/\r?\n/);
  return { subject, body: rest.join('\n').replace(/^\n+|\n+$/g, '') };
}

export function joinMessage({ subject, body }: Message): string {
  return `${subject}\n\n${body}`;
}

function readDrafts(): Drafts {
  const drafts = getPreference(draftsKey(), noDrafts);
  return drafts.version === noDrafts.version ? drafts : noDrafts;
}

function placeOf({ last }: CommitSetup): string {
  return `${useRefs.getState().head.branch} ${last?.id}`;
}

/** Null for an ordinary commit. */
function purposeOf({ last, suggestion }: CommitSetup): string | null {
  if (isAmending()) return `amend ${last?.id}`;
  return suggestion && !suggestion.isTemplate
    ? `${last?.id} ${splitText(suggestion.text).subject}`
    : null;
}

/** What the box holds until the user types. */
export function suggestedMessage({ last, suggestion }: CommitSetup): Message {
  return splitText((isAmending() ? last?.message : suggestion?.text) ?? '');
}

export function currentMessage(setup: CommitSetup): Message {
  const { next, special, spent } = readDrafts();
  const purpose = purposeOf(setup);
  const own = purpose === null ? next : special?.purpose === purpose ? special : undefined;
  const recovered = purpose === null && spent?.place === placeOf(setup) ? spent : undefined;
  const { subject, body } = own ?? recovered ?? suggestedMessage(setup);
  // The settings file can be edited by hand.
  const textOf = (value: unknown) => (typeof value === 'string' ? value : '');
  return { subject: textOf(subject), body: textOf(body) };
}

export function saveDraft(setup: CommitSetup, message: Message): void {
  const purpose = purposeOf(setup);
  const isBlank = message.subject === '' && message.body === '' && !setup.suggestion;
  const change =
    purpose === null
      ? { next: isBlank ? undefined : message, spent: undefined }
      : { special: { ...message, purpose } };
  writeDrafts(change);
}

/** Call before committing. It gives what to call once the commit is made. */
export function prepareToSpend(setup: CommitSetup): () => void {
  const spent = { ...currentMessage(setup), place: placeOf(setup) };
  const isOrdinary = purposeOf(setup) === null;
  return () => {
    if (isOrdinary) writeDrafts({ next: undefined, spent });
    setAmending(false);
  };
}

function writeDrafts(change: Partial<Drafts>): void {
  const entries = Object.entries({ ...readDrafts(), ...change });
  setPreference(
    draftsKey(),
    Object.fromEntries(entries.filter(([, value]) => value !== undefined)),
  );
}
