import type { Section } from '../results';

const TITLES = {
  threads: 'Jobs for two threads',
  single: 'One thread against Map',
  tables: 'The seven tables at the same jobs',
  stores: 'Caching and loading',
};

export type SectionId = keyof typeof TITLES;

export const jobSections: Section[] = Object.entries(TITLES).map(([id, title]) => ({
  id,
  page: 'jobs',
  title,
}));
