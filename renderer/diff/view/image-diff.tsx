import { useEffect, useState, type CSSProperties } from 'react';
import type { DiffAnswers, FileDiff } from '../../../core/service/contract/diff';
import type { Failure } from '../../../core/service/contract/values';
import { usePreference } from '../../api/preferences';
import { Segmented } from '../../ui/controls';
import { describeFailure } from '../../ui/failure';
import { formatSize } from '../../ui/format';
import { ErrorState, LoadingState } from '../../ui/states';
import type { DiffDocument } from '../model/diff-document';
import './image-diff.css';

/** Only ever drawn by `<img>`, where an SVG runs no script and loads nothing. */
interface Picture {
  label: string;
  tone: 'removed' | 'added';
  url: string;
  bytes: number;
  /** Null when the browser cannot decode it. */
  size: { width: number; height: number } | null;
}

const modes = [
  { value: 'sides', label: 'Side by side' },
  { value: 'swipe', label: 'Swipe' },
];
/** An icon is enlarged by a whole factor to about this many pixels. */
const legibleSize = 96;

interface ImageDiffProps {
  document: DiffDocument;
  index: number;
  diff: FileDiff;
}

export function ImageDiff({ document, index, diff }: ImageDiffProps) {
  const [mode, setMode] = usePreference('diff.imageMode', 'sides');
  const [pictures, setPictures] = useState<Picture[] | Failure | null>(null);
  useEffect(() => {
    const request = new AbortController();
    document
      .ask({ kind: 'images', file: index }, request.signal)
      .then((urls) => decodePictures(diff, urls), describeFailure)
      .then((result) => request.signal.aborted || setPictures(result), describeFailure);
    return () => request.abort();
  }, [document, index, diff]);

  if (!pictures) return <LoadingState label="Reading the image" />;
  if (!Array.isArray(pictures))
    return <ErrorState title="This image cannot be shown" failure={pictures} />;
  const canSwipe = pictures.length === 2 && pictures.every(({ size }) => size);
  const longest = (edge: 'width' | 'height') =>
    Math.max(1, ...pictures.map(({ size }) => size?.[edge] ?? 0));
  const [width, height] = [longest('width'), longest('height')];
  const zoom = Math.max(1, Math.floor(legibleSize / Math.max(width, height)));
  const frame = { '--width': width, '--height': height, '--zoom': zoom } as CSSProperties;
  return (
    <div className={`image-diff ${zoom > 1 ? 'is-enlarged' : ''}`} style={frame}>
      <div className="image-stages">
        {canSwipe && mode === 'swipe' ? (
          <Swipe pictures={pictures} />
        ) : (
          pictures.map((picture) => (
            <div key={picture.label} className="image-stage">
              {picture.size ? (
                <div className="image-frame">
                  <Image picture={picture} />
                </div>
              ) : (
                <span className="muted">This is not an image that can be drawn</span>
              )}
            </div>
          ))
        )}
      </div>
      <div className="image-captions">
        <Caption picture={pictures.at(0)} />
        {canSwipe && (
          <Segmented label="Compare images" value={mode} options={modes} onChange={setMode} />
        )}
        <Caption picture={pictures.at(1)} />
      </div>
    </div>
  );
}

function Swipe({ pictures }: { pictures: Picture[] }) {
  const [position, setPosition] = useState(50);
  return (
    <div className="image-stage">
      <div className="image-frame swipe" style={{ '--swipe': `${position}%` } as CSSProperties}>
        {pictures.map((picture) => (
          <div key={picture.label} className={`image-layer ${picture.tone}`}>
            <Image picture={picture} />
          </div>
        ))}
        <input
          type="range"
          aria-label="Swipe between the old and the new image"
          value={position}
          onChange={(event) => setPosition(event.target.valueAsNumber)}
        />
        <div className="image-divider" />
      </div>
    </div>
  );
}

function Image({ picture: { url, label, size } }: { picture: Picture }) {
  const style = { '--own-width': size?.width } as CSSProperties;
  return <img src={url} alt={label} style={style} draggable={false} />;
}

function Caption({ picture }: { picture?: Picture }) {
  if (!picture) return null;
  const { label, tone, size, bytes } = picture;
  return (
    <span className="truncate muted">
      <span className={tone}>{label}</span> {size && `${size.width} × ${size.height}, `}
      {formatSize(bytes)}
    </span>
  );
}

function decodePictures(
  { before, after }: FileDiff,
  urls: DiffAnswers['images'],
): Promise<Picture[]> {
  const sides = [
    { label: after ? 'Before' : 'Deleted', tone: 'removed', url: urls.before, facts: before },
    { label: before ? 'After' : 'Added', tone: 'added', url: urls.after, facts: after },
  ] as const;
  const decode = async (url: string) => {
    const image = Object.assign(new window.Image(), { src: url });
    await image.decode();
    return { width: image.naturalWidth, height: image.naturalHeight };
  };
  return Promise.all(
    sides.flatMap(({ label, tone, url, facts }) => {
      if (!url) return [];
      const picture = (size: Picture['size']) => ({
        label,
        tone,
        url,
        bytes: facts?.size ?? 0,
        size,
      });
      return decode(url).then(picture, () => picture(null));
    }),
  );
}
