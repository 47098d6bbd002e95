import type { Feature } from './feature';

export const features = Object.values(
  import.meta.glob<Feature>(['../*/feature.ts', '!./feature.ts'], {
    eager: true,
    import: 'default',
  }),
);

export const mainViews = features
  .flatMap(({ views = [] }) => views)
  .sort((a, b) => a.order - b.order);
