import { benchImport } from "@/bench/import";
import { figure, type Bench, type Result } from "@/bench/result";

export async function benchImportSizes({ rig, sizes }: Bench): Promise<Result[]> {
  const [small, large] = await benchImport({
    databaseUrl: await rig.createDatabase(),
    rows: sizes.importRows,
  });
  if (!small || !large) throw new Error("An import gave no result.");
  const [one, both] = [
    `Import of ${figure(small.rows)} rows`,
    `Import of ${figure(large.rows)} rows against ${figure(small.rows)}`,
  ];
  return [
    { work: `${one}: time`, measured: "from CSV", value: small.seconds, unit: "s", atMost: 60 },
    {
      work: `${one}: highest memory`,
      measured: "without PostgreSQL",
      value: small.peakRssMb,
      unit: "MB",
      atMost: 300,
    },
    {
      work: `${both}: time`,
      measured: `${figure(large.seconds)} s`,
      value: large.seconds / small.seconds,
      unit: "×",
    },
    {
      work: `${both}: memory`,
      measured: `${figure(large.peakRssMb)} MB`,
      value: large.peakRssMb / small.peakRssMb,
      unit: "×",
    },
  ];
}
