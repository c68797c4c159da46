// What the pages read of the API's answers. docs/api.md describes them in full.

type Texts = Record<string, string>;
type Child = Node | string | number | null | undefined | false | Child[];

interface Gateway {
  state: string;
  version: string;
  time_zone: string;
  today: string;
  user: { name: string; role: string };
  certificates: { purpose: string; name: string; expires_on: string | null }[];
}

interface Field {
  key: string;
  part: number;
  type: string;
  unit: string | null;
  mandatory: boolean;
  update: boolean;
  labels: Texts;
  group: Texts | null;
}

interface Member {
  name: string;
  type: string;
  required: boolean;
  label: string;
  choices?: string[];
}

interface Action {
  name: string;
  title: string;
  explanation: string;
  main: boolean;
  opens_case: boolean;
  members: Member[];
}

interface Reference {
  actions: Action[];
  messages: { name: string; from: string }[];
  holds: { name: string; overridable: boolean }[];
  signals: string[];
  fields: Field[];
  states: { code: string; mark: string; name: string }[];
}

interface Certificate {
  part: number;
  state: string | null;
  verdict: string;
  fields: Texts;
  current: Texts;
  findings: { level: string; code: string; where: string | null; message: string }[];
  updates: { number: number; applied: boolean; date: string | null; fields: Texts }[];
  national: { file: string; tag: string; name: string | null; text: string }[];
  protection: Texts;
}

interface Step {
  at: string;
  by: string | null;
  what: string;
  /** It is a clerk's word, and its detail has the reference. */
  recorded?: boolean;
  detail?: Record<string, string | string[] | boolean | Texts>;
}

interface Letter {
  exchange: string;
  type: string;
  status: string;
  due: string | null;
}

interface Case {
  id: string;
  role: string;
  peer: string;
  state: string;
  channel: string;
  letters: Letter[];
  confirmation: string;
  vin: string;
  plate: string | null;
  new_plate: string | null;
  vehicle: string | null;
  part2: string;
  parts: { part: number; medium: string }[];
  holds: string[];
  hold_reasons: Texts;
  overridden: string[];
  status: { checked_at: string; differs: string[]; recorded?: boolean } | null;
  created_at: string;
  withdrawn_on: string | null;
  notified_on: string | null;
  deadlines: Record<string, string | null>;
  due: string | null;
  return: { requested_on: string; late: boolean; tracking: string | null } | null;
  actions: string[];
  applicant?: { name: string } | null;
  history: Step[];
}

interface Exchange {
  id: string;
  created_at: string;
  type: string | null;
  peer: string;
  direction: string;
  status: string;
  case: string | null;
  vin: string | null;
  failure: string | null;
}

interface Peer {
  state: string;
  url: string;
  certificates: { purpose: string; fingerprint: string; expires_at: string }[] | null;
  heartbeat: {
    at: string;
    available: boolean;
    failure: string | null;
    response_ms: number | null;
  } | null;
  queue: { queued: number; parked: number };
}

interface InquiryAnswer {
  state: string;
  result: string;
  reason?: string;
  vehicles: {
    match: string | null;
    fields: Texts;
    signals: string[];
    confirmed_to: string[];
    part2_issued: boolean | null;
  }[];
}

/** A period and what it is grouped by, with its counts. */
type Figures = Record<string, any>;

interface Statistics {
  by: string;
  exchanges: Figures[];
  totals: Figures[];
  availability: Figures[];
  cases: Figures[];
  flows: { from: string; to: string; vehicles: number }[];
}

/** One showing of a page. */
interface Visit {
  id: string;
  query: URLSearchParams;
  /** Aborted when the page is left or drawn again. */
  signal: AbortSignal;
  refresh(): Promise<void>;
}

interface Window {
  Chart: new (canvas: HTMLCanvasElement, settings: object) => { destroy(): void };
}
