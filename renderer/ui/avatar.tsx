import './avatar.css';

/** Initials on a colour that follows from the name. No picture is ever fetched. */
export function Avatar({ name, size = 16 }: { name: string; size?: number }) {
  const initials = name.match(/(?<![\p{L}\p{M}'])[\p{L}\d]/gu) ?? ['?'];
  const hasRoomForTwo = size >= 24 && initials.length > 1;
  let hue = 0;
  for (let at = 0; at < name.length; at++) hue = (hue * 31 + name.charCodeAt(at)) % 359;
  return (
    <span
      className="avatar"
      aria-hidden
      data-initials={initials[0] + (hasRoomForTwo ? initials.at(-1)! : '')}
      style={{ width: size, height: size, fontSize: 4 + size * 0.3, ['--hue' as string]: hue }}
    />
  );
}
