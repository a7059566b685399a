import type { CheckProbes } from "./probes";
import type { Hub, Rig } from "./rig";
import type { Rival } from "./rival";

export interface Result {
  work: string;
  /** The figures that `value` comes from. */
  measured: string;
  value: number;
  unit: "×" | "%" | "ms" | "MB" | "kB" | "s" | "";
  atLeast?: number;
  atMost?: number;
}

export interface Sizes {
  sessions: number;
  rounds: number;
  roundSeconds: number;
  populations: [small: number, large: number];
  soakSeconds: number;
  importRows: [small: number, large: number];
}

/** What the parts share. Each thing is made when a part first asks for it. */
export interface Bench {
  rig: Rig;
  sizes: Sizes;
  people: number[];
  hub: () => Promise<Hub>;
  rival: () => Promise<Rival>;
  probes: () => Promise<CheckProbes>;
}

export function figure(value: number): string {
  return value.toLocaleString(
    "en",
    value >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 },
  );
}

export function isMet({ value, atLeast, atMost }: Result): boolean | undefined {
  if (atLeast === undefined && atMost === undefined) return undefined;
  return value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity);
}

export function asTable(results: Result[]): string {
  const rows = results.map((result) => {
    const { work, measured, value, unit, atLeast, atMost } = result;
    const inUnit = (amount: number): string => figure(amount) + (/^[×%]?$/.test(unit) ? unit : ` ${unit}`);
    const target =
      atLeast === undefined ? (atMost === undefined ? "" : `≤ ${inUnit(atMost)}`) : `≥ ${inUnit(atLeast)}`;
    return [work, measured, inUnit(value), target, target && (isMet(result) ? "met" : "MISSED")];
  });
  const header = ["Work", "Measured", "Result", "Target", ""];
  const widths = header.map((_, column) =>
    Math.max(3, ...[header, ...rows].map((row) => row[column]?.length ?? 0)),
  );
  const line = (cells: string[]): string =>
    `| ${cells.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(" | ")} |`;
  return [header, widths.map((width) => "-".repeat(width)), ...rows].map(line).join("\n");
}
