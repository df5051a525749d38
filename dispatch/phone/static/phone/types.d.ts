// `Duty` is the answer of the API's `me/` route. Times are ISO strings.

export type Place = { id: number; kind: string; code: string; label?: string; name?: string };
export type Flight = { number: string; status: string; best_time: string };
export type Break = { latest: string; seconds: number; started_at: string | null };
export type Shift = { opens_at: string; starts_at: string; ends_at: string; breaks: Break[]; break_seconds: number };

export interface Job {
  id: number;
  kind: string;
  state: string;
  origin: Place;
  destination: Place;
  gate_unknown: boolean;
  ready_at: string;
  due_at: string | null;
  be_there_by: string | null;
  companions: number;
  handed_over_at: string | null;
  fetch_at: string | null;
  onward_to: Place | null;
  stay: boolean;
  escorts_needed: number;
  priority: number;
}

/** A job that is planned for the escort. It names no passenger, because it may still change. */
export interface PlannedCard {
  job: Job;
  needs_chair: boolean;
  brought_by?: string[];
  taken_on_by?: string[];
  inbound: Flight | null;
  outbound: Flight | null;
  leave_at: string;
  route_to_passenger: number[];
  route_with_passenger: number[];
  seconds_to_passenger: number | null;
  seconds_with_passenger: number | null;
}

/** A job that the escort has. */
export interface Card extends PlannedCard {
  assignment: number;
  passenger: { name: string; seat: string; notes: string; codes: string[]; needs: string[]; attendance_waived: boolean };
  state: string;
  people: number;
  has_met: boolean;
  steps_by_stage: Record<string, string[]>;
  expires_at: string | null;
  reason: string;
  partner: { name: string; state: string } | null;
}

export type Vehicle = { id: number; name: string; kind: string; passengers: number };
type PlannedStop = {
  place: Place;
  at: string | null;
  route: number[];
  seconds: number | null;
  getting_off: number[];
  getting_on: number[];
};
export type Bringing = { name: string; passengers: number; at: string | null };
export type Trip = { vehicle: Vehicle | null; passengers: Card[]; stops: PlannedStop[] };
/** A stop with those who have still to get off and on there, and the seats that are free after it. */
export type Stop = PlannedStop & { off: Card[]; on: Card[]; seatsLeft: number | null };

/** What release 1 stored has none of the optional fields. */
export interface Duty {
  now: string;
  timezone: string;
  layout_version: number;
  escort: number;
  name: string;
  shift: Shift | null;
  on_duty: boolean;
  away: string;
  place: Place | null;
  break_until: string | null;
  break_at: string | null;
  current: Card | null;
  trip?: Trip | null;
  vehicle?: Vehicle | null;
  spare_vehicles?: Vehicle[];
  next: PlannedCard | null;
  standby: { place: Place; route: number[]; seconds: number | null; coming?: Bringing[] } | null;
  last_ended: { assignment: number; state: string; job_state: string; leave_at_place?: Place | null } | null;
  jobs_done: number;
  help_called: boolean;
  pulse: string;
  stamp: number;
  /** Added by the phone, for undo. */
  lastTap?: { name: string; at: string; assignments?: number[]; card: Card; trip?: Trip | null; jobsDone: number } | null;
}

export type DutyOnJob = Duty & { current: Card };
/** An escort who is on duty always has a shift. */
export type DutyOnShift = Duty & { shift: Shift };

/** With an `assignment`, a tap is a step of that job. With `assignments`, it is a `step` at a stop. Any other is a step of the shift. */
export type NewTap = {
  name: string;
  assignment?: number;
  place?: Place;
  reason?: string;
  step?: string;
  assignments?: number[];
  absent?: number[];
  vehicle?: number;
  broken_down?: boolean;
};
export type Refused = { assignment: number; code?: string };
export type Tap = NewTap & { key: string; at: string; origin?: number; destination?: number };
export type Notice = { key: string; tone: string; title: string; text?: string; job?: number; place?: number; taps?: string[] };
/** `token` is the CSRF token that `duty` was fetched with. */
export type Session = { airport: string; duty: Duty; token: string; notices?: Notice[] };

export type Leg = { route: number[]; from?: Place; to?: Place; fromYou?: boolean };

/** What the phone shows. From the top: a `label`, a `lead` into a `title` or a `place`, and a `line`. */
export interface Screen {
  id: string;
  label?: string;
  lead?: string;
  title?: string;
  place?: Place;
  line?: string | false;
  flag?: string;
  timer?: string | false;
  progress?: [done: number, steps: number];
  /** The sound to play if the screen comes up without a tap. */
  signal?: string | false;
  isAlarming?: boolean;
  /** The large button: a tap, or a function to `run`. */
  action?: Partial<NewTap> & { label: string; isBlocked?: boolean; run?: () => void };
  /** Drawn on the map, the one to walk now first. Without a map, a `picture` is shown. */
  legs?: Leg[];
  /** An icon's name, and perhaps a text. */
  picture?: string[];
  card?: Card;
  stops?: Stop[];
  coming?: Bringing[];
  plan?: PlannedCard;
}
