// The board's feed, as `unpack` in feed.js returns it. Times are Unix seconds.

import type { Filter } from "./filter.js";

type Passenger = { name: string; codes: string[] };

export interface Job extends Passenger {
  id: number;
  version: number;
  kind: string;
  state: string;
  flight: string | null;
  origin: string;
  destination: string;
  x: number;
  y: number;
  gate_unknown: boolean;
  priority: number;
  ready_at: number;
  pickup_at: number | null;
  delivery_at: number | null;
  at_gate_at: number | null;
  blocked_at: string;
  cause: unknown;
  between_legs: boolean;
  via: string;
  handed_over: boolean;
  zones: string[];
  team: Escort[];
  concern?: Concern;
}

export interface Escort {
  id: number;
  name: string;
  skills: string[];
  status: string;
  starts_at: number;
  ends_at: number;
  radio: boolean;
  job: number | null;
  jobs: number[];
  assignment: number | null;
  vehicle: string | null;
  aboard: number;
  seats: number;
  zones: string[];
  place: string;
  x: number | null;
  y: number | null;
  steps: { task: string; leave_at: number; start: number; end: number; job: number | null; isOnward?: boolean }[];
}

export interface Concern extends Passenger {
  key: string;
  kind: string;
  urgent: boolean;
  title: string;
  detail: string;
  job: number | null;
  jobs: number[];
  escort: number | null;
  alert: number | null;
  place: string;
  point: [number, number] | null;
  subject: string;
}

export interface Lounge {
  id: number;
  name: string;
  x: number;
  y: number;
  zone: string;
  capacity: number | null;
  people: number;
  here: number[];
  coming: number[];
}

export type WaitClass = { name: string; targets: { minutes: number; percent: number; within: number; of: number; met: boolean }[] };
type Service = { on_time: number | null; met: boolean; served: number; missed: number; mean_wait: number; longest_wait: number };

export interface Board {
  stamp: string;
  now: number;
  dispatching: boolean;
  stale: boolean;
  planned_at: number | null;
  layout: number;
  service: Service & { classes: WaitClass[] };
  jobs: Map<number | null | undefined, Job>;
  escorts: Escort[];
  concerns: Concern[];
  lounges: Lounge[];
  zones: string[];
}

/** What each part of the board is drawn from. `chosen` is the open panel, such as "job-12". */
export type View = { board: Board; now: number; filter: Filter; chosen: string };
