/** Numbers and dates as the window writes them. */

const months = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

export function formatCount(count: number): string {
  // Intl would load its locale data during the launch, for this alone.
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** `3 commits`, `1 commit`. */
export function countOf(count: number, noun: string, plural = `${noun}s`): string {
  return `${formatCount(count)} ${count === 1 ? noun : plural}`;
}

export function shortId(id: string): string {
  return id.slice(0, 7);
}

/** `2 h ago` for the last day, then `Mar 3`, with the year once it is another. */
export function formatAge(seconds: number, now = new Date()): string {
  const minutes = Math.floor((now.getTime() / 1000 - seconds) / 60);
  if (minutes === 0) return 'just now';
  if (minutes > 0 && minutes < 60) return `${minutes} min ago`;
  if (minutes > 0 && minutes < 24 * 60) return `${Math.floor(minutes / 60)} h ago`;
  return formatDay(new Date(seconds * 1000), now.getFullYear());
}

/** `Mar 3, 2021, 14:05`, on the user's clock. */
export function formatDateTime(seconds: number): string {
  const date = new Date(seconds * 1000);
  if (Number.isNaN(date.getTime())) return formatDay(date);
  return `${formatDay(date)}, ${date.toTimeString().slice(0, 5)}`;
}

export function formatDay(date: Date, impliedYear?: number): string {
  if (Number.isNaN(date.getTime())) return 'invalid date';
  const day = `${months[date.getMonth()]} ${date.getDate()}`;
  return date.getFullYear() === impliedYear ? day : `${day}, ${date.getFullYear()}`;
}

const units = ['bytes', 'kB', 'MB', 'GB', 'TB'];

export function formatSize(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), units.length - 1);
  const amount = bytes / 1000 ** power;
  return bytes === 1
    ? '1 byte'
    : `${amount.toFixed(power > 0 && amount < 100 ? 1 : 0)} ${units[power]}`;
}
