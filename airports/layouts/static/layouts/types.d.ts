export type Point = { x: number; y: number };

/** A place as the API's `layout/` route gives it. */
export type StoredPlace = Point & {
  id?: number;
  code: string;
  kind: string;
  name: string;
  level: number;
  aliases: string[];
  zone: string;
  handover: boolean;
};
export type Place = StoredPlace & { key: number };

/** Seconds, by kind of vehicle. */
export type Drive = Record<string, number>;
type CorridorFacts = {
  id?: number | null;
  kind: string;
  seconds: number;
  one_way: boolean;
  estimated: boolean;
  walkable: boolean;
  drive: Drive;
};
/** `from` and `to` are the keys of places. */
export type Corridor = CorridorFacts & { key: number; from: number; to: number; splitFrom?: number };

export type Layout = {
  version: number;
  places: StoredPlace[];
  corridors: (CorridorFacts & { from: string; to: string; closed: boolean })[];
};

/** What is under the pointer. */
export type Spot = { point: Point; place?: Place; corridor?: Corridor };
