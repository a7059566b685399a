import type { ReactNode } from "react";
import type { DayOfSignIns } from "@/lib/flows/admin/statistics";
import { methodName } from "@/lib/domain/audit/describe";
import type { Locale } from "@/lib/platform/i18n/locale";
import type { Translator } from "@/lib/platform/i18n/translate";
import { Table } from "./table";

// admin.css has this many colours.
const SERIES_COUNT = 8;
const HEIGHT = 100;

const totalOf = ({ byMethod }: DayOfSignIns): number =>
  Object.values(byMethod).reduce((sum, count) => sum + count, 0);

/** Stacked bars, drawn on the server. The table below holds the same figures for those who cannot use a picture. */
export function SignInChart({
  t,
  locale,
  days,
}: {
  t: Translator;
  locale: Locale;
  days: DayOfSignIns[];
}): ReactNode {
  const highest = Math.max(...days.map(totalOf));
  if (highest === 0) return <p className="hint">{t("admin.overview.noSignIns")}</p>;
  const dayFormat = new Intl.DateTimeFormat(locale, { day: "numeric", month: "short", timeZone: "UTC" });
  const dayName = (entry: DayOfSignIns | undefined): string =>
    entry ? dayFormat.format(new Date(entry.day)) : "";

  const methods = [...new Set(days.flatMap(({ byMethod }) => Object.keys(byMethod)))].sort();
  const seriesOf = (method: string): string => `series-${methods.indexOf(method) % SERIES_COUNT}`;

  function bar(entry: DayOfSignIns, column: number): ReactNode {
    let top = HEIGHT;
    return methods.map((method) => {
      const count = entry.byMethod[method];
      if (!count) return null;
      const height = (count / highest) * HEIGHT;
      top -= height;
      return (
        <rect
          key={`${entry.day} ${method}`}
          className={seriesOf(method)}
          x={column + 0.12}
          width={0.76}
          y={top}
          height={height}
        >
          <title>{`${dayName(entry)} · ${methodName(method, t)}: ${count.toLocaleString(locale)}`}</title>
        </rect>
      );
    });
  }

  return (
    <>
      <ul className="legend">
        {methods.map((method) => (
          <li key={method} className={seriesOf(method)}>
            {methodName(method, t)}
          </li>
        ))}
      </ul>
      <div className="chart">
        <span className="hint">{highest.toLocaleString(locale)}</span>
        <svg
          viewBox={`0 0 ${days.length} ${HEIGHT}`}
          preserveAspectRatio="none"
          role="img"
          aria-label={t("admin.overview.signIns")}
        >
          {days.flatMap(bar)}
        </svg>
        <p className="spread hint">
          <span>{dayName(days[0])}</span>
          <span>{dayName(days.at(-1))}</span>
        </p>
      </div>
      <details>
        <summary>{t("admin.overview.asTable")}</summary>
        <Table
          label={t("admin.overview.signIns")}
          columns={[t("admin.columns.day"), ...methods.map((method) => methodName(method, t))]}
          rows={days
            .filter(totalOf)
            .toReversed()
            .map((entry) => ({
              key: entry.day,
              cells: [
                dayName(entry),
                ...methods.map((method) => (entry.byMethod[method] ?? 0).toLocaleString(locale)),
              ],
            }))}
        />
      </details>
    </>
  );
}
