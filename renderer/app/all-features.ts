import type { Feature } from './feature';

export const allFeatures = Object.values(
  import.meta.glob<Feature>(['../*/feature.ts', '!./feature.ts'], {
    eager: true,
    import: 'default',
  }),
);
