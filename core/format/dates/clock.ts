/** The present moment and the user's time zone. Times are seconds since 1970. */
export interface Clock {
  now: number;
  /** Minutes ahead of UTC at that time. */
  offsetAt(time: number): number;
}

export const secondsPerDay = 86_400;

export const monthNames =
  'January February March April May June July August September October November December'.split(
    ' ',
  );
export const weekdayNames = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

function systemOffsetAt(time: number): number {
  return -new Date(time * 1000).getTimezoneOffset() || 0;
}

/** Null for a name that only the C library knows, such as `EST5`. */
function offsetsOfZone(timeZone: string): Clock['offsetAt'] | null {
  if (timeZone === 'UTC') return () => 0;
  try {
    const format = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
    return (time) => {
      const [, sign, hours, minutes] = /GMT(.)(\d+):(\d+)/.exec(format.format(time * 1000)) ?? [];
      return sign ? (sign === '+' ? 1 : -1) * (Number(hours) * 60 + Number(minutes)) : 0;
    };
  } catch {
    return null;
  }
}

export function clockOf(env: Readonly<Record<string, string | undefined>>): Clock {
  // Loading a zone takes many milliseconds, and most commands never ask.
  let offsetAt: Clock['offsetAt'] | undefined;
  return {
    now: Math.floor(Date.now() / 1000),
    offsetAt(time) {
      offsetAt ??= (env.TZ ? offsetsOfZone(env.TZ) : null) ?? systemOffsetAt;
      return offsetAt(time);
    },
  };
}

/** A date whose UTC fields are what a clock on the wall shows at that offset. */
export function wallClock(time: number, offsetMinutes: number): Date {
  return new Date((time + offsetMinutes * 60) * 1000);
}

/** As commits record it, such as `+0530`. */
export function formatZone(offsetMinutes: number): string {
  const size = Math.abs(offsetMinutes);
  const digits = String(Math.trunc(size / 60) * 100 + (size % 60)).padStart(4, '0');
  return (offsetMinutes < 0 ? '-' : '+') + digits;
}
