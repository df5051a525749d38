// What a page's other scripts define: Django's translation catalog, and htmx.

declare function gettext(message: string): string;
declare function ngettext(singular: string, plural: string, count: number): string;
declare function interpolate(message: string, values: object, byName: true): string;

declare const htmx: {
  config: { timeout: number; defaultSettleDelay: number };
  ajax(method: string, url: string, context: { source: Element }): Promise<void>;
  on(target: Element, type: string, listener: (event: CustomEvent) => void): void;
  process(element: Element): void;
};

// Only Safari has this.
interface Navigator {
  audioSession?: { type: string };
}

// The view that serves the phone's service worker puts this in front of it.
declare const SHELL: { version: string; page: string; files: string[]; icon: string };
