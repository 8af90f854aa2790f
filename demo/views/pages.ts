import { signal } from '@preact/signals';

export const PAGES = ['Price', 'Curve file', 'Calibrate', 'Race'] as const;

export const page = signal<(typeof PAGES)[number]>('Price');

/** Leaves another page for the price, and takes the keyboard's focus along. */
export function showPrice(): void {
  page.value = 'Price';
  document.querySelector('main')?.focus();
}
