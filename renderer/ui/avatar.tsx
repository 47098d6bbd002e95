import './avatar.css';

/** Initials on a colour that follows from the name. No picture is ever fetched. */
export function Avatar({ name, size = 18 }: { name: string; size?: number }) {
  const initials = name.match(/(?<![\p{L}\p{M}'])[\p{L}\d]/gu) ?? ['?'];
  const hasRoomForTwo = size >= 18 && initials.length > 1;
  let hue = 0;
  // By the golden angle, so that names which differ in one letter are far apart.
  for (let at = 0; at < name.length; at++) hue = ((hue + name.charCodeAt(at)) * 137) % 359;
  return (
    <span
      className="avatar"
      aria-hidden
      data-initials={initials[0] + (hasRoomForTwo ? initials.at(-1)! : '')}
      style={{
        width: size,
        height: size,
        fontSize: hasRoomForTwo ? 2 + size / 3 : size * 0.55,
        ['--hue' as string]: hue,
      }}
    />
  );
}
